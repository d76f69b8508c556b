package browsertest

import (
	"os"
	"path/filepath"
	"testing"

	"sandwich/internal/dev/apptest"
)

// painted is an expression for whether a chart's canvas holds more than a blank one would.
func painted(chart string) string { return pixels(chart) + "?.length > 10000" }

func TestTheMainFlowInFirefox(t *testing.T) {
	t.Parallel()
	address := apptest.Start(t)
	firefox := OpenFirefox(t)
	file := filepath.Join(t.TempDir(), "sleepstudy.csv")
	if err := os.WriteFile(file, sampleBytes(t, "sleepstudy"), 0o600); err != nil {
		t.Fatal(err)
	}
	firefox.Go(address)
	firefox.Wait(query("#samples li"))
	firefox.Choose("#file", file)
	firefox.Click("[name=slope-0][value=Days]")
	firefox.Click("#start")
	firefox.Wait(query("#effects") + `?.textContent.includes("sd(Days | Subject)")`)
	firefox.Wait(query("#status [data-status=tight]"))
	firefox.Wait(painted("#sandwich") + " && " + painted("#effect-plots"))
	firefox.Wait(endsOnScreen("#sandwich .chart-plot"))

	firefox.Click("#steer [value='4']")
	firefox.Wait(query("#moved") + `?.textContent.includes("CHIVI’s CUBO")`)
	firefox.Click("#questions button")
	firefox.Wait(query("#term-table") + `?.textContent.includes("Yes")`)

	firefox.Go(address + "/learn/order")
	firefox.Wait(painted("#clouds"))
}
