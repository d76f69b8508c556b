package handlers_test

import (
	"context"
	"strings"
	"testing"

	"sandwich/datasets"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/dev/storetest"
	"sandwich/internal/server/app"
	"sandwich/internal/server/jobs"
)

func TestASettingNamesADataSet(t *testing.T) {
	proceed := make(chan struct{})
	s := startSite(t, storetest.SQLite(t), withToken, func(config *app.Config) {
		config.Jobs.Workers = 1
		config.Jobs.Engine = jobs.Engine{
			Check: func(settings.Kind, *datasets.Table, settings.Settings) (fit.Preview, error) {
				return fit.Preview{}, nil
			},
			Run: func(_ context.Context, _ settings.Kind, _ *datasets.Table, asked settings.Settings, _ event.Emit) (any, error) {
				<-proceed
				return map[string]any{"corners": asked.Region.Table.Rows, "covariates": asked.Covariates.Table.Rows}, nil
			},
		}
	})
	ann, bob := s.browser(s.links.Guest), s.browser(s.links.Guest)
	upload := func() string { return ann.id(ann.Upload("my plot.csv", []byte("x,y\n0,0\n1,0\n0,1\n"))) }
	region, doomed := upload(), upload()
	naming := func(id string) string { return `"covariates":"sample:bei","region":"` + id + `"` }
	first, second := ann.id(ann.Start("sample:finpines", naming(region))), ann.id(ann.Start("sample:finpines", naming(doomed)))
	ann.object("DELETE", "/api/datasets/"+doomed, "")
	close(proceed)

	run, err := ann.Await(t.Context(), first)
	if err != nil || run.Result["corners"] != 3.0 || run.Result["covariates"] != 3604.0 || run.Settings["region"] != region ||
		!strings.Contains(run.Command, "--region 'my plot.csv' --covariates sample:bei") {
		t.Errorf("got %+v, %v", run, err)
	}
	if run, _ := ann.Await(t.Context(), second); !strings.Contains(run.Error, "file for the region") || !strings.Contains(run.Error, "deleted") {
		t.Errorf("got %+v", run)
	}
	_, err = bob.Start("sample:finpines", naming(region))
	s.refused(err, 403, "someone else's")
	_, err = bob.Start("sample:finpines", naming("files_test.go"))
	s.refused(err, 404, "no data set")
}
