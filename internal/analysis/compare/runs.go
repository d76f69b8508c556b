package compare

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"

	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// unlikeKinds says why two models' evidences cannot be set side by side, if one is a density and the other is not, or one is of points.
func unlikeKinds(a, b models.Info) error {
	measures := map[models.Outcome]string{
		models.Binary: "the probability of yes-or-no answers", models.Count: "the probability of counts",
		models.Classes: "the probability of classes", models.Continuous: "the density of measurements", models.Points: "the density of a point pattern",
	}
	density := func(model models.Info) bool {
		return model.Outcome == models.Continuous || model.Outcome == models.Points
	}
	if a.Outcome == b.Outcome || (!density(a) && !density(b)) {
		return nil
	}
	why := "They explain different data."
	if density(a) != density(b) {
		why = "A density changes with the unit of measurement and a probability does not, so their ratio means nothing."
	}
	return fmt.Errorf("The %s model cannot be compared with the %s model: the first gives %s, and the second %s. %s", a.Name, b.Name, measures[a.Outcome], measures[b.Outcome], why)
}

// unlikeData says why two evidences of one kind are not of the same observations.
func unlikeData(a, b fit.Outcome, rowsA, rowsB int) error {
	mismatch := a.Measure.Mismatch(b.Measure)
	// A run of the first release has only a digest.
	measured := a.Measure.Rows != "" && b.Measure.Rows != ""
	switch {
	case measured && mismatch == "":
	case a.Response != b.Response:
		return fmt.Errorf("They explain different responses, %s and %s. Evidences compare only for the same observations.", words.Quoted(a.Response), words.Quoted(b.Response))
	case !slices.Equal(a.Window, b.Window):
		return fmt.Errorf("They have different windows, %v and %v. Empty ground is data too, so evidences compare only in one window.", a.Window, b.Window)
	case a.Region != b.Region:
		return errors.New("They have different regions. Empty ground is data too, so evidences compare only in one region.")
	case a.By != b.By:
		return errors.New("Their points are grouped differently. A point’s group is data too, so evidences compare only under one grouping.")
	case rowsA != rowsB:
		return fmt.Errorf("They use different rows: %s and %s. Fewer rows have a higher evidence whatever the model. Compare the models as candidates instead, which puts them on the rows that they share.", words.Grouped(rowsA), words.Grouped(rowsB))
	case a.Digest != b.Digest && a.Positive != b.Positive && a.Kind == b.Kind:
		return fmt.Errorf("They explain different responses: whether %s is %s, and whether it is %s.", words.Quoted(a.Response), words.Quoted(a.Positive), words.Quoted(b.Positive))
	case measured && a.Measure.Rows == b.Measure.Rows:
		return fmt.Errorf("Their evidences are not of the same thing: %s.", mismatch)
	case measured || a.Digest != b.Digest:
		return errors.New("They use different rows, though equally many. Evidences compare only for the same observations.")
	}
	return nil
}

// PastRun is a finished fit.
type PastRun struct {
	Name string
	// Asked is the settings as they were given, which show what the run had to choose.
	Asked  settings.Settings
	Result fit.Result
}

// SettingsFor returns the comparison whose candidates are the models of
// past runs on one file, or says why those are not like with like.
func SettingsFor(runs []PastRun) (settings.Settings, error) {
	if len(runs) < 2 {
		return settings.Settings{}, fault.Setting("runs", "Pick at least two finished runs to compare.")
	}
	first := runs[0].Result.Settings
	s := first.Observations()
	s.Model = first.Model
	var allowed settings.Duration
	for _, run := range runs {
		if err := unlikeRuns(runs[0].Result, run.Result); err != nil {
			return settings.Settings{}, fault.Setting("runs", "%s and %s cannot be compared. %v", words.Quoted(runs[0].Name), words.Quoted(run.Name), err)
		}
		own := run.Result.Settings
		if s.Covariates = cmp.Or(s.Covariates, own.Covariates); own.Covariates != nil && own.Covariates.Name != s.Covariates.Name {
			return settings.Settings{}, fault.Setting("runs", "These runs take their covariates from different files, and a comparison reads one. Put all the covariates in one file.")
		}
		// A kernel that was searched for is searched for again, so that the comparison says so.
		own.LengthScale, own.SignalSD = run.Asked.LengthScale, run.Asked.SignalSD
		info, _ := modelInfo(run.Result.Model)
		s.Candidates = append(s.Candidates, candidateText(trimmedFor(info, own)))
		allowed += settings.Duration(time.Duration(2*run.Result.Seconds) * time.Second)
	}
	if allowed > *s.WithDefaults().MaxTime {
		s.MaxTime = &allowed
	}
	slices.Sort(s.Candidates)
	return s, nil
}

func unlikeRuns(a, b fit.Result) error {
	modelA, _ := modelInfo(a.Model)
	modelB, _ := modelInfo(b.Model)
	if err := unlikeKinds(modelA, modelB); err != nil {
		return err
	}
	if err := unlikeData(a.Outcome, b.Outcome, a.Rows, b.Rows); err != nil {
		return err
	}
	if !reflect.DeepEqual(a.Settings.Options(), b.Settings.Options()) {
		return errors.New("The file was read in different ways for them. Run one again with the reading that the other used.")
	}
	return nil
}
