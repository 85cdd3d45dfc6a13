package scope

import (
	"fmt"
	"image"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/cvbsgen/cvbsgen/internal/bench/chart"
	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Channel is what is known of a modulated signal.
type Channel struct {
	// Options has no System if that is to be recognised.
	tuner.Options
	// Centre is the frequency at the middle of the band, or 0.
	Centre standard.Hertz
	// Carried is the video's standard; if it is zero, the system's usual one is assumed.
	Carried standard.Standard
}

// RFSpectrum is the spectrum view for a signal that is I and Q, interleaved.
func RFSpectrum(r Request, channel Channel) (image.Image, error) {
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
	resolution := s.Resolution() / standard.Kilohertz
	title := fmt.Sprintf("%s: spectrum of I/Q at %v, resolution %.3g kHz", r.Name, rate, resolution)
	survey := channel.Survey(iq, rate)
	if survey != nil && survey.Swapped {
		title += ", I and Q swapped"
	}
	across := map[bool]string{true: "MHz from the centre", false: "MHz"}[centre == 0]
	level := map[bool]string{true: "dB below the peak carrier", false: "dB below full scale"}[r.Calibrated]
	p := analyser(title, across, level, from, to, points)
	if survey != nil {
		markChannel(p, recognised(channel, survey, iq), survey)
	}
	p.Add(chart.Curve{Points: points, Colour: chart.Trace})
	return chart.Render(width, height, p), nil
}

// recognised fills in the system of a channel that does not name one.
func recognised(channel Channel, survey *tuner.Survey, iq []float32) Channel {
	if channel.System == nil {
		channel.System = survey.Recognise(iq)
	}
	if channel.Carried.Name == "" {
		channel.Carried, _ = standard.Lookup(channel.System.Usual) // every system names one
	}
	return channel
}

// markChannel marks the vision carrier where it is, and the rest where it should be.
// The spectrum is drawn as it was recorded, even if that is upside down.
func markChannel(p *plot.Plot, channel Channel, survey *tuner.Survey) {
	mark := func(name string, f standard.Hertz, align float64) {
		f += survey.Carrier
		if survey.Swapped {
			f, align = -f, -1-align
		}
		markFrequency(p, channel.Centre+f, name, align)
	}
	mark("vision", 0, 0)
	mark("vestige", -channel.System.Vestige, -1)
	mark("sound", channel.System.Sound.Spacing, 0)
	if carriers := channel.Carried.Subcarriers(); len(carriers) > 0 {
		mark("colour", carriers[0].Frequency.Hertz(), -1)
	}
}

func megahertz(f standard.Hertz) float64 { return float64(f / standard.Megahertz) }
