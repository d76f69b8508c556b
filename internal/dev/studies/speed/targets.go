package main

import (
	"context"
	"errors"
	"fmt"

	"sandwich/internal/dev/studies/rig"
)

// measurement returns what was measured, as text, and whether that meets its target.
type measurement func(context.Context, *rig.Rig) (text string, met bool, err error)

// skipped is the error of a measurement that lacks a file or a package.
type skipped string

func (s skipped) Error() string { return string(s) }

const (
	// leastGain is the factor by which Sandwich must beat NUTS with bridge sampling, and leastAnovaGain anovaBF.
	leastGain, leastAnovaGain = 50, 5
	// Ten times the data may take so many times the time and the memory.
	mostTimeGrowth, mostMemoryGrowth = 15, 10
)

func targets() []part {
	gain := fmt.Sprint(leastGain, " times; aim 200")
	growth := fmt.Sprintf("%d times the time and %d times the memory of a tenth as many", mostTimeGrowth, mostMemoryGrowth)
	return []part{
		target("pima", "`pima` probit, one core", gain, regressionAgainstNUTS("pima", "probit")),
		target("ionosphere-probit", "`ionosphere` probit, one core", gain, regressionAgainstNUTS("ionosphere", "probit")),
		target("ionosphere-logit", "`ionosphere` logit, one core", gain, regressionAgainstNUTS("ionosphere", "logit")),
		target("sonar", "`sonar` logit, one core", gain, regressionAgainstNUTS("sonar", "logit")),
		target("cbpp", "`cbpp` logit with group intercepts, one core", gain,
			groupsAgainstNUTS("cbpp", "logit", "cbind(incidence, size - incidence) ~ factor(period) + (1 | herd)")),
		target("epil", "`epil` poisson with group intercepts, one core", gain,
			groupsAgainstNUTS("epil", "poisson", "y ~ lbase * trt + lage + V4 + (1 | subject)")),
		target("puzzles", "`puzzles`, `--prior jzs --all-terms` to 0.02, against `anovaBF` to 1%, one core", fmt.Sprint(leastAnovaGain, " times"), againstAnovaBF),
		target("formulas", "Other formulas on under 2,000 rows, in every family", "1 s each", smallFormulas),
		target("grouseticks", "`grouseticks` poisson, 584 nested effects", "15 s", within(15, 0, "grouseticks.csv",
			"--model=poisson", "--formula=TICKS ~ factor(YEAR) + HEIGHT + (1 | BROOD) + (1 | INDEX) + (1 | LOCATION)")),
		target("verbagg", "`verbagg` logit, 7,584 rows and 340 crossed effects", "15 s", within(15, 0, "verbagg.csv.gz",
			"--model=logit", "--formula=r2 ~ Anger + Gender + btype + situ + (1 | id) + (1 | item)")),
		target("insteval", "`insteval` gaussian, 73,421 rows and 4,100 crossed effects", "60 s and 1 GB", within(60, 1000, "insteval.csv.gz",
			"--model=gaussian", "--formula=y ~ service + (1 | s) + (1 | d)")),
		target("levels-gaussian", "30,000 simulated groups of 4 rows, gaussian", growth, manyGroups("gaussian")),
		target("levels-logit", "30,000 simulated groups of 4 rows, logit", growth, manyGroups("logit")),
		target("covertype", "The Covertype sample, 15,120 rows, `--positive 1`", "20 s", within(20, 0, "covertype_sample.csv.gz", "--positive=1")),
	}
}

func target(name, work, goal string, measure measurement) part {
	return part{name, func(ctx context.Context, r *rig.Rig) error {
		text, met, err := measure(ctx, r)
		if reason, ok := errors.AsType[skipped](err); ok {
			text, err = "Skipped: "+string(reason), nil
		} else if err != nil {
			text = "**Failed**"
		} else if !met {
			text = "**Missed:** " + text
		}
		rig.Row(work+" | "+goal, "%s", text)
		return err
	}}
}

func find(file string) (string, error) {
	if path := locate(file); path != "" {
		return path, nil
	}
	return "", skipped("no " + file + " under -data")
}

// within times a fit on all cores. With 0 megabytes, memory has no limit.
func within(seconds, megabytes float64, file string, flags ...string) measurement {
	return func(ctx context.Context, r *rig.Rig) (string, bool, error) {
		path, err := find(file)
		if err != nil {
			return "", false, err
		}
		took, err := timeFit(ctx, r, 0, append([]string{path}, flags...)...)
		met := took.seconds <= seconds && (megabytes == 0 || took.megabytes <= megabytes)
		return fmt.Sprintf("%.1f s and %.0f MB", took.seconds, took.megabytes), met, err
	}
}
