// Package lessons computes what the dashboard's Learn section shows. Every fit is the
// real engine's, and every truth is a closed form, a quadrature or a tight run.
// A lesson is one file here, and a template and a script named lesson-SLUG.
package lessons

import (
	"context"
	"net/url"

	"sandwich/internal/text/fault"
)

// Lesson is one page of the course.
type Lesson struct {
	Slug, Title, Blurb string
	// read takes the lesson's settings from a query, and returns the work that they ask for.
	read func(*query) Work
}

// Work is a computation of a fraction of a second, whose result goes to the page as JSON.
type Work func(ctx context.Context) (any, error)

// List returns the lessons in teaching order.
func List() []Lesson {
	return []Lesson{
		{"evidence", "What is the evidence?", "Toss a coin, widen the prior, and watch Occam’s razor cut.", readEvidence},
		{"optimiser", "Be the optimiser", "Drag a Gaussian to squeeze the bounds, then race BBVI and CHIVI.", readOptimiser},
		{"shapes", "Zero-forcing and zero-avoiding", "Why one method hides inside the posterior and the other covers it.", readShapes},
		{"order", "The order n", "What a larger n does to the bound, and what it costs in noise.", readOrder},
		{"failure", "When the upper bound is not one", "Break CHIVI on real data, catch it, and repair it.", readFailure},
		{"uncertainty", "Where is the model unsure?", "Plant trees on a map, and see which method knows what it does not know.", readUncertainty},
	}
}

// Prepare checks a lesson's settings without computing anything. Those left out take their defaults.
func Prepare(slug string, settings url.Values) (Work, error) {
	for _, lesson := range List() {
		if lesson.Slug == slug {
			q := &query{values: settings}
			work := lesson.read(q)
			return work, q.finish()
		}
	}
	return nil, fault.New(fault.NotFound, "There is no lesson called %.40q.", slug)
}
