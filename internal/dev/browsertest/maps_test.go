package browsertest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"sandwich/internal/analysis/fit"
)

// scatter writes a table of points in the unit square, each kept with the chance that keep gives it. Row formats one.
func scatter(header string, count int, keep func(x, y float64) float64, row func(x, y float64) string) []byte {
	random, text := rand.New(rand.NewPCG(1, 1)), []byte(header)
	for count > 0 {
		if x, y := random.Float64(), random.Float64(); random.Float64() < keep(x, y) {
			text, count = append(text, row(x, y)+"\n"...), count-1
		}
	}
	return text
}

func inDisc(x, y float64) float64 {
	if math.Hypot(x-0.5, y-0.5) < 0.5 {
		return 1
	}
	return 0
}

func plainRow(x, y float64) string { return fmt.Sprintf("%.4f,%.4f", x, y) }

// startCoarse starts the form's run on a small grid, and waits for it.
func startCoarse(tab *Tab, grid string) (result fit.Result) {
	tab.t.Helper()
	tab.Click(".advanced summary")
	tab.Set("#run-form [name=grid]", grid)
	tab.Set("#run-form [name=max_time]", "5m")
	tab.Click("#start")
	tab.WaitDone()
	tab.Result(&result)
	return result
}

func chooseFile(tab *Tab, setting, name string, content []byte) {
	tab.t.Helper()
	path, picker := filepath.Join(tab.t.TempDir(), name), "[name="+setting+"-file]"
	if err := os.WriteFile(path, content, 0o600); err != nil {
		tab.t.Fatal(err)
	}
	tab.Wait(query(picker))
	tab.Do(chromedp.SetUploadFiles(chromedp.CSS(picker), []string{path}))
	tab.WaitText("#run-form", name+", ")
}

func TestOneClickTakesTheOutlineOfADisc(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Upload("disc.csv", scatter("x,y\n", 400, inDisc, plainRow))
	expectFormula(tab, "~ 1")
	tab.WaitText(".finding", "bounding box")
	tab.Click(".finding button")
	tab.Wait(query("[name=region-way][value=outline]") + ".checked && !" + query(".finding"))
	startCoarse(tab, "8x8")
	tab.WaitText("#answer", "evenly spread")
	tab.WaitFor("#effect-plots figure[aria-label='The length scale'] canvas")
	for _, view := range []string{"uncertainty", "above"} {
		expectRepaint(tab, "#main-map-0", func() { tab.Click("#main-map [value=" + view + "]") })
	}
	tab.Do(chromedp.Reload())
	tab.WaitText("#main-map-0 .chart-words", "0% of the area is clearly above")
	tab.Click("#show-methods")
	tab.WaitFor("#map-chivi-sd canvas")
}

func TestARegionIsDrawnInDegrees(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	everywhere := func(_, _ float64) float64 { return 1 }
	tab.Upload("wells.csv", scatter("lon,lat\n", 200, everywhere, func(x, y float64) string { return plainRow(2*x-4, 59.5+y) }))
	tab.WaitText("#points-preview", "200 points")
	draw := func(corners ...[2]float64) {
		for _, corner := range corners {
			tab.Do(chromedp.MouseClickXY(tab.Point("#points-preview canvas", corner[0], corner[1])))
		}
	}
	tab.Click("[name=region-way][value=drawn]")
	draw([2]float64{0.4, 0.2}, [2]float64{0.7, 0.7}, [2]float64{0.7, 0.2}, [2]float64{0.4, 0.7})
	tab.Click("#finish-region")
	tab.WaitText("#draft-error", "crosses itself at (−")
	tab.Click("[aria-label='Draw the region again']")
	tab.WaitFor("#run-form[data-checked=true]")
	draw([2]float64{0.4, 0.2}, [2]float64{0.7, 0.2}, [2]float64{0.55, 0.7}, [2]float64{0.4, 0.2})
	tab.WaitText("#draft-facts", " of 200 rows")
	result := startCoarse(tab, "6x6")
	var lon, lat [3]float64
	if _, err := fmt.Sscanf(result.Settings.Region.Name, "corners:%f %f,%f %f,%f %f", &lon[0], &lat[0], &lon[1], &lat[1], &lon[2], &lat[2]); err != nil {
		t.Fatal(result.Settings.Region, err)
	}
	// The points are even over 2 square degrees.
	if want := 200 * (lon[1] - lon[0]) * (lat[0] - lat[2]) / 2 / 2; math.Abs(float64(result.Rows)-want) > 4*math.Sqrt(want) || want < 10 {
		t.Errorf("%d points lie in %s, want about %.0f", result.Rows, result.Settings.Region, want)
	}
	_, svg := tab.Download("#main-map-0 [title$=SVG]")
	for _, part := range []string{"°W<", "°N<", " km<", "<clipPath"} {
		if !strings.Contains(string(svg), part) {
			t.Errorf("the saved map lacks %s", part)
		}
	}
	if _, cells := tab.Download("[data-file='maps.geojson']"); !strings.Contains(string(cells), `"coordinates":[[[-`) {
		t.Errorf("the GeoJSON is not in degrees west: %.200s", cells)
	}
}

func TestCovariatesAndARegionAreUploaded(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Upload("trees.csv", scatter("x,y\n", 300, func(x, y float64) float64 { return inDisc(x, y) * math.Exp(3*(y-1)) }, plainRow))
	tab.Click("[name=region-way][value=file]")
	chooseFile(tab, "region", "plot.geojson", []byte(`{"type":"Polygon","coordinates":[[[0.3,0],[0.7,0],[0.7,1],[0.3,1],[0.3,0]]]}`))
	chooseFile(tab, "covariates", "survey.csv", scatter("x,y,height,noise\n", 500, func(_, _ float64) float64 { return 1 },
		func(x, y float64) string { return plainRow(x, y) + "," + plainRow(100*y, math.Sin(999*x)) }))
	expectFormula(tab, "~ height + noise")
	tab.Click("[name=covariate][value=noise]")
	expectFormula(tab, "~ height")
	startCoarse(tab, "4x10")
	tab.WaitText("#effects", "height")
	tab.WaitText("#evidence", "clustering alone")
	tab.WaitText("#command", "plot.geojson")
	expectRepaint(tab, "#main-map-0", func() { tab.Click("#main-map [value=unexplained]") })
}

func TestTwoPlayersShootFromDifferentPlaces(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	shots := func(header, name string, keep func(x, y float64) float64) []byte {
		return scatter(header, 120, keep, func(x, y float64) string { return fmt.Sprintf("%s,%.0f,%.0f", name, 490*x-245, 390*y-50) })
	}
	league := shots("PLAYER_NAME,LOC_X,LOC_Y\n", "Ann Left", func(x, _ float64) float64 { return (1 - x) * (1 - x) })
	league = append(league, shots("", "Bea Right", func(x, _ float64) float64 { return x * x })...)
	tab.Upload("league.csv", append(league, shots("", "Cy Middle", inDisc)...))
	tab.Set("[name=player]", "Ann Left")
	tab.WaitText("[name=rival]", "Bea Right")
	tab.Set("[name=rival]", "Bea Right")
	tab.WaitText("#draft-facts", "240 of 360 rows")
	startCoarse(tab, "5x4")
	tab.WaitText("#answer", "Left and Right shoot from different places.")
	for _, figure := range []string{"#main-map-0", "#main-map-1", "#ratio-map"} {
		tab.WaitFor(figure + " canvas")
	}
	x, y := tab.Point("#ratio-map canvas", 0.3, 0.3)
	tab.Do(chromedp.MouseEvent("mouseMoved", x, y))
	if ratio := tab.Number("#ratio-map .tooltip div span:last-child"); ratio < 2 {
		t.Errorf("on the left, Left's share is %v times Right's", ratio)
	}
	if _, err := axeSource(); err == nil {
		tab.Audit()
	}
}
