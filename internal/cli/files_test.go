package cli

import (
	"testing"

	"sandwich/internal/analysis/settings"
)

func TestASettingNamesAFile(t *testing.T) {
	var r request
	_, _ = r.asked.Set(settings.Named("region"), "outline"), r.asked.Set(settings.Named("covariates"), writeCSV(t, "x;y\n1;2\n3;4\n"))
	// The main file's options are not for the others.
	_ = r.asked.Set(settings.Named("separator"), "comma")
	if _, err := r.read("sample:finpines", nil); err != nil || r.asked.Region.Table != nil || len(r.asked.Covariates.Table.Columns) != 2 {
		t.Errorf("got %+v and %+v, %v", r.asked.Region, r.asked.Covariates, err)
	}
	wantExit(t, 1, "--region: The file for the region cannot be used: cannot open “absent.csv”", "fit", "sample:finpines", "--region", "absent.csv")
}
