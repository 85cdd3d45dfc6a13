package scope

import (
	"fmt"
	"image"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/cvbsgen/cvbsgen/internal/capture"
	"github.com/cvbsgen/cvbsgen/internal/chart"
	"github.com/cvbsgen/cvbsgen/internal/tuner"
	"github.com/cvbsgen/cvbsgen/standard"
)

// RFSpectrum is the spectrum view for a signal that is I and Q, interleaved.
func RFSpectrum(r Request, channel *capture.IQ) (image.Image, error) {
	iq, err := beginning(r)
	if err != nil {
		return nil, err
	}
	rate, centre := r.Rate.Hertz(), channel.Centre
	from, to, err := r.zoom(megahertz(centre-rate/2), megahertz(centre+rate/2), "MHz")
	if err != nil {
		return nil, err
	}
	s := tuner.NewSpectrum(iq, rate, transformSize(megahertz(rate)/(to-from), len(iq)/2))
	points := make(plotter.XYs, len(s.Power))
	for i, power := range s.Power {
		points[i] = plotter.XY{X: megahertz(centre + s.Frequency(i)), Y: 10 * math.Log10(power+1e-30)}
	}
	title := fmt.Sprintf("%s: spectrum of I/Q at %v, resolution %.3g kHz", r.Name, rate, s.Resolution()/standard.Kilohertz)
	across := map[bool]string{true: "MHz from the centre", false: "MHz"}[centre == 0]
	level := map[bool]string{true: "dB below the peak carrier", false: "dB below full scale"}[r.Calibrated]
	p := analyser(title, across, level, from, to, points)
	if survey := tuner.NewSurvey(iq, rate, channel.Offset); survey != nil {
		markChannel(p, channel, centre+survey.Carrier)
	}
	p.Add(chart.Curve{Points: points, Colour: chart.Trace})
	return chart.Render(width, height, p), nil
}

// markChannel marks the vision carrier where it is, and the rest where it should be.
func markChannel(p *plot.Plot, channel *capture.IQ, vision standard.Hertz) {
	mark := func(name string, f standard.Hertz, align float64) {
		x := megahertz(vision + f)
		p.Add(chart.Rule(x, p.Y.Min, x, p.Y.Max), chart.Label{Text: " " + name + " ", X: x, Y: p.Y.Max, AlignX: align, AlignY: -1})
	}
	mark("vision", 0, 0)
	if system := channel.System; system != nil {
		mark("vestige", -system.Vestige, -1)
		mark("sound", system.Sound.Spacing, 0)
	}
	if carriers := channel.Carried.Subcarriers(); len(carriers) > 0 {
		mark("colour", carriers[0].Frequency.Hertz(), -1)
	}
}

func megahertz(f standard.Hertz) float64 { return float64(f / standard.Megahertz) }
