package scope

import (
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"math/bits"

	"github.com/mjibson/go-dsp/spectral"
	"github.com/mjibson/go-dsp/window"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/cvbsgen/cvbsgen/internal/bench/chart"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// spectrum needs no sync, so it also shows what is in a file that will not decode.
func spectrum(r Request) (image.Image, error) {
	samples, err := beginning(r)
	if err != nil {
		return nil, err
	}
	rate, highest := float64(r.Rate.Hertz()), megahertz(r.Rate.Hertz()/2)
	from, to, err := r.zoom(0, highest, "MHz")
	if err != nil {
		return nil, err
	}
	size := transformSize(highest/(to-from), len(samples))
	points := welch(samples, rate, size)
	level := map[bool]string{true: "dBV", false: "dB below full scale"}[r.Calibrated]
	resolution := blackmanBins * rate / float64(size) / 1e3
	title := fmt.Sprintf("%s: spectrum at %v, resolution %.3g kHz", r.Name, r.Rate.Hertz(), resolution)
	p := analyser(title, "MHz", level, from, to, points[3:]) // clear of 0 Hz
	if rx, err := receiver.New(&sliceReader{samples}, r.Rate, receiver.Options{Standard: r.Standard}); err == nil {
		markCarriers(p, rx.Standard)
	}
	p.Add(chart.Curve{Points: points, Colour: chart.Trace})
	return chart.Render(width, height, p), nil
}

// beginning returns as much of the signal as a spectrum needs.
func beginning(r Request) ([]float32, error) {
	const enough, shortest = 1 << 21, 256
	var samples []float32
	for buffer := make([]float32, 1<<16); len(samples) < enough; {
		n, err := r.Signal.Read(buffer)
		samples = append(samples, buffer[:n]...)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
	}
	if len(samples) < shortest {
		return nil, errors.New("the signal is too short for a spectrum; give a longer one")
	}
	return samples, nil
}

// sliceReader reads the samples of a spectrum, so that their standard can be recognised.
type sliceReader struct{ samples []float32 }

func (r *sliceReader) Read(p []float32) (int, error) {
	if len(r.samples) == 0 {
		return 0, io.EOF
	}
	n := copy(p, r.samples)
	r.samples = r.samples[n:]
	return n, nil
}

// transformSize gives about one bin to a pixel, when the view is magnified so many times.
func transformSize(zoom float64, samples int) int {
	return 1 << (bits.Len(uint(min(2*width*zoom, float64(samples/2)))) - 1)
}

// analyser returns an empty plot with room for the strongest of some points.
func analyser(title, across, level string, from, to float64, points plotter.XYs) *plot.Plot {
	const dynamicRange = 110
	top := -200.0
	for _, point := range points {
		top = max(top, 10*math.Ceil(point.Y/10+0.5))
	}
	p := chart.New(title, across, level)
	chart.Limit(p, from, to, top-dynamicRange, top)
	p.X.Tick.Marker = chart.Ticks(15)
	return p
}

// blackmanBins is the noise bandwidth of the window.
const blackmanBins = 1.727

// welch returns the rms level in dB within the resolution bandwidth, against MHz.
func welch(samples []float32, rate float64, size int) plotter.XYs {
	x := make([]float64, len(samples))
	for i, v := range samples {
		x[i] = float64(v)
	}
	density, hertz := spectral.Pwelch(x, rate, &spectral.PwelchOptions{NFFT: size, Window: window.Blackman})
	points := make(plotter.XYs, len(density))
	for i, d := range density {
		points[i] = plotter.XY{X: hertz[i] / 1e6, Y: 10 * math.Log10(d*blackmanBins*rate/float64(size)+1e-30)}
	}
	return points
}

func markCarriers(p *plot.Plot, std standard.Standard) {
	for i, carrier := range std.Subcarriers() {
		f := carrier.Frequency.Hertz()
		markFrequency(p, f, f.String(), -float64(i))
	}
}

// markFrequency draws a vertical rule, with a label at its top.
func markFrequency(p *plot.Plot, f standard.Hertz, name string, align float64) {
	x := megahertz(f)
	p.Add(chart.Rule(x, p.Y.Min, x, p.Y.Max))
	p.Add(chart.Label{Text: " " + name + " ", X: x, Y: p.Y.Max, AlignX: align, AlignY: -1})
}
