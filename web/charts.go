package web

import (
	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
)

// chartBases holds each kind of chart's axes, tooltip and zoom. The layout embeds
// them as JSON, and static/js/charts/chart.js adds the theme and the data.
func chartBases() map[string]map[string]any {
	return map[string]map[string]any{
		"curves":    base("axis", opts.XAxis{}, opts.YAxis{}, zoomX),
		"sandwich":  base("axis", opts.XAxis{Name: "Step"}, opts.YAxis{Name: "Log evidence (nats)"}, zoomX),
		"intervals": base("item", opts.XAxis{}, opts.YAxis{Inverse: opts.Bool(true)}, zoomX),
		"plane":     base("item", opts.XAxis{}, opts.YAxis{}, zoomX, zoomY),
		"fixed":     base("item", opts.XAxis{}, opts.YAxis{}),
	}
}

// Zooming must not filter the data, or a line would stop short of the frame.
var (
	zoomX = opts.DataZoom{Type: "inside", XAxisIndex: 0, FilterMode: "none"}
	zoomY = opts.DataZoom{Type: "inside", YAxisIndex: 0, FilterMode: "none"}
)

func base(tooltipTrigger string, x opts.XAxis, y opts.YAxis, zooms ...opts.DataZoom) map[string]any {
	x.Type, x.Scale, x.NameLocation = "value", opts.Bool(true), "middle"
	y.Type, y.Scale, y.NameLocation = "value", opts.Bool(true), "middle"
	chart := charts.NewLine()
	chart.SetGlobalOptions(
		charts.WithAnimation(false),
		charts.WithXAxisOpts(x),
		charts.WithYAxisOpts(y),
		charts.WithLegendOpts(opts.Legend{Show: opts.Bool(false)}),
		charts.WithTooltipOpts(opts.Tooltip{Trigger: tooltipTrigger}),
		charts.WithDataZoomOpts(zooms...),
	)
	chart.Validate()
	options := chart.JSON()
	for _, unused := range []string{"title", "toolbox", "series", "color"} {
		delete(options, unused)
	}
	return options
}
