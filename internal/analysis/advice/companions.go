package advice

import (
	"math"
	"slices"

	"sandwich/datasets"
)

// This file finds the columns that say how to read a response: its censoring, failures, exposure or trials.

var (
	calledTime     = named("time times stime survtime survivaltime survival futime followup followuptime ostime timetoevent lifetime duration")
	calledExposure = named("exposure holders policyholders population pyears personyears")
	// calledStatus is in order of how surely a name marks the status.
	calledStatus = []func(*datasets.Column) bool{named("status fustat event cens delta"), named("dead died death deathevent relapse failed")}
	// calledOutcomes are the names of successes, each with those of their failures.
	calledOutcomes = [][2]func(*datasets.Column) bool{
		{named("success successes nsuccess"), named("failure failures nfailure fail fails")},
		{named("cases ncases"), named("controls ncontrols noncases")},
		{named("dead died killed"), named("alive survived surviving")},
		{named("correct ncorrect hits"), named("incorrect nincorrect wrong misses")},
		{named("yes nyes"), named("no nno")},
		{named("wins won"), named("losses lost")},
		{named("pass passed"), named("fail failed")},
		{named("positive positives"), named("negative negatives")},
	}
)

// statusOf returns the column that says which of some times were censored, or nil.
func statusOf(table *datasets.Table, times *datasets.Column) *datasets.Column {
	return findStatus(table, times, func(c *datasets.Column) bool {
		counts := tally(c)
		return c.Kind == datasets.Number && len(counts) == 2 && counts[1] > 0 && counts[0]+counts[2] > 0
	})
}

// endingOf is statusOf, or else a column that says how the times ended in codes that Surv cannot take as they are.
func endingOf(table *datasets.Table, times *datasets.Column) *datasets.Column {
	const mostEndings = 4
	if status := statusOf(table, times); status != nil {
		return status
	}
	return findStatus(table, times, func(c *datasets.Column) bool {
		if levels := levelsOf(c); levels < 2 || levels > mostEndings {
			return false
		}
		// A status may as well be a web server's, or a person's.
		if c.Kind == datasets.Number {
			return !slices.ContainsFunc(c.Values, func(code float64) bool { return code > mostEndings })
		}
		return hasLevel(c, "censored", "event", "alive", "dead", "died", "death", "deceased")
	})
}

func findStatus(table *datasets.Table, times *datasets.Column, hasCodes func(*datasets.Column) bool) *datasets.Column {
	if !calledTime(times) || !isPositive(times) {
		return nil
	}
	for _, called := range calledStatus {
		if c := findColumn(table, func(c *datasets.Column) bool { return called(c) && hasCodes(c) }); c != nil {
			return c
		}
	}
	return nil
}

// failuresOf returns the column that counts the failures beside some successes, or nil.
func failuresOf(table *datasets.Table, successes *datasets.Column) *datasets.Column {
	for _, called := range calledOutcomes {
		if called[0](successes) && areCounts(successes) {
			return findColumn(table, func(c *datasets.Column) bool { return called[1](c) && areCounts(c) })
		}
	}
	return nil
}

func areCounts(c *datasets.Column) bool {
	return c.Kind == datasets.Number && levelsOf(c) > 2 && !slices.ContainsFunc(c.Values, func(value float64) bool { return value < 0 || value-math.Floor(value) > 0 })
}

// exposureOf returns the column that some counts are per, or nil.
func exposureOf(table *datasets.Table, counts *datasets.Column) *datasets.Column {
	if !areCounts(counts) {
		return nil
	}
	return findColumn(table, func(c *datasets.Column) bool { return c != counts && calledExposure(c) && isPositive(c) })
}

// caps reports whether some counts range from little of another column to nearly all of it, and never pass it
// though chance would have them do so. That marks a number of trials, whatever it is called.
func caps(total, counts *datasets.Column, rows []int) bool {
	const little, nearlyAll, chancePasses = 0.4, 0.9, 3
	if total == counts || !isPositive(total) {
		return false
	}
	n, y := pairs(total, counts, rows)
	least, most := 1.0, 0.0
	for i := range n {
		if y[i] > n[i] || n[i] != math.Floor(n[i]) {
			return false
		}
		least, most = min(least, y[i]/n[i]), max(most, y[i]/n[i])
	}
	slices.Sort(n)
	passes := 0
	for _, count := range y {
		below, _ := slices.BinarySearch(n, count)
		passes += below
	}
	return least <= little && most >= nearlyAll && passes >= chancePasses*len(n)
}
