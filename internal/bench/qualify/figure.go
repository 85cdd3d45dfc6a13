package qualify

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"html/template"
	"image"
	"image/jpeg"
	"image/png"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/cvbsgen/cvbsgen/internal/bench/chart"
	"github.com/cvbsgen/cvbsgen/internal/video/export"
)

// figure is a picture inside the HTML report.
type figure struct {
	Caption string
	Source  template.URL
}

// newFigure uses JPEG unless every pixel matters.
func newFigure(caption string, img image.Image, exact bool) (figure, error) {
	var data bytes.Buffer
	kind, err := "png", error(nil)
	if exact {
		err = png.Encode(&data, img)
	} else {
		kind, err = "jpeg", jpeg.Encode(&data, img, &jpeg.Options{Quality: 80})
	}
	source := "data:image/" + kind + ";base64," + base64.StdEncoding.EncodeToString(data.Bytes())
	return figure{caption, template.URL(source)}, err
}

// illustrate returns the latest picture of a dose or a machine; of a clean case, the true one and their difference too.
func illustrate(s *scoring, c Case) (figures []figure, err error) {
	frames, captions := []*frame{s.got}, []string{c.Title()}
	if c.clean() {
		frames = []*frame{s.want, s.got, difference(s.want, s.got)}
		captions = []string{"true", "decoded", "difference × 4"}
	}
	figures = make([]figure, len(frames))
	for i := 0; i < len(frames) && err == nil; i++ {
		figures[i], err = newFigure(captions[i], export.Image(frames[i].picture()), c.clean())
	}
	return figures, err
}

func difference(truth, got *frame) *frame {
	const gain, grey = 4, 128
	out := new(frame)
	for i, p := range truth.planes {
		out.planes[i] = newPlane(p.width, p.height)
		for j, v := range p.codes {
			out.planes[i].codes[j] = grey + gain*(got.planes[i].codes[j]-v)
		}
	}
	return out
}

// curves plots PSNR, and the errors of colour, against the doses, of which the first is none.
func curves(doses []Result) (figure, error) {
	psnr, colour := chart.New("", "", "PSNR, dB"), chart.New("", "", "error, rms")
	var ticks plot.ConstantTicks
	for i, c := range doses {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: cmp.Or(c.Dose(), "none")})
	}
	for i, line := range []struct {
		on         *plot.Plot
		name       string
		metric     metric
		limit, top float64
	}{
		{psnr, "luma", metrics[0], doseLimits.psnr, 60},
		{psnr, "chroma", metrics[1], doseLimits.psnr, 60},
		{colour, "hue, °", metrics[3], doseLimits.hue, 60},
		{colour, "saturation, %", metrics[4], doseLimits.saturation, 60},
	} {
		curve, right := chart.Curve{Colour: chart.Series(i)}, float64(len(doses))-0.8
		for x, c := range doses {
			if c.Score != nil && line.metric.of(c.Score) != nil {
				y := min(*line.metric.of(c.Score), line.top)
				curve.Points = append(curve.Points, plotter.XY{X: float64(x), Y: y})
			}
		}
		rule := chart.Rule(-0.2, line.limit, right, line.limit)
		rule.Colour = curve.Colour
		line.on.Add(rule, curve, chart.Curve{Points: curve.Points, Colour: curve.Colour, Dots: true})
		line.on.Legend.Add(line.name, curve)
		line.on.X.Tick.Marker, line.on.Y.Tick.Marker = ticks, chart.Ticks(5)
		line.on.Legend.Top, line.on.Legend.Left = true, line.on == colour
		chart.Limit(line.on, -0.2, right, 0, line.top)
	}
	return newFigure("dashed lines are the limits", chart.Render(560, 448, psnr, colour), true)
}
