package scope

import (
	"errors"
	"fmt"
	"image"
	"iter"
	"math"
	"math/cmplx"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/bench/chart"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// vectorscope plots chroma as the burst sees it. SECAM has no vectors in its
// signal, so it is decoded first.
func vectorscope(r Request) (image.Image, error) {
	f, first, err := decodeFrames(r)
	if err != nil {
		return nil, err
	}
	var trace phosphor
	switch {
	case f.std.QAM != nil:
		trace = f.demodulated
	case f.std.FM == nil:
		return nil, fmt.Errorf("the signal is %s, which has no colour to show; choose another view", f.std.Name)
	case first == nil:
		return nil, errors.New("the signal holds no whole frame; give a longer one")
	default:
		trace = func(b *beam) { f.colours(first, follow(b)) }
	}
	p := f.vectorGraticule()
	p.Add(trace)
	return chart.Render(822, 830, p), nil
}

// follow returns a function that moves a beam along one line's vectors.
func follow(b *beam) func(u, v []float32) {
	return func(u, v []float32) {
		for i := range u {
			b.to(float64(u[i]), float64(v[i]))
		}
		b.lift()
	}
}

func (f *frames) demodulated(b *beam) { f.demodulate(1500, follow(b)) }

// demodulate gives trace so many vectors of each line of picture, in the graticule's unit.
func (f *frames) demodulate(points int, trace func(u, v []float32)) {
	const reach = 0.7 * us // leaves about 0.8 MHz, as a vectorscope does
	if f.smooth == nil {
		unit, _, _ := f.unit()
		f.smooth = dsp.NewInterpolator(1, reach*float64(f.Rate.Hertz())).Scaled(1 / unit)
	}
	var mixer dsp.Mixer
	var sin, cos []float32
	u, v := make([]float32, points), make([]float32, points)
	for k, l := range f.pictureLines() {
		sin, cos = append(sin[:0], l.Samples...), append(cos[:0], l.Samples...)
		mixer.Demodulate(sin, cos, l.Samples, l.Carrier.Tone(l.Time))
		start := f.std.Raster.SyncWidth
		t := dsp.Timebase{Start: float64(start), Step: float64(l.Period-start) / float64(points)}.Within(l.Time)
		t.Start += dither(k) * t.Step
		f.smooth.Resample(u, sin, t)
		f.smooth.Resample(v, cos, t)
		trace(u, v)
	}
}

// colours is demodulate for a picture that has been decoded.
func (f *frames) colours(frame *picture.Frame, trace func(u, v []float32)) {
	gain := float32(real(f.vector(picture.Colour{U: 1})))
	u, v := make([]float32, frame.Width/2), make([]float32, frame.Width/2)
	for y := range frame.Height {
		dsp.Scale(u, frame.Slice(y).U, gain, 0)
		dsp.Scale(v, frame.Slice(y).V, gain, 0)
		trace(u, v)
	}
}

// vector returns a colour's peak amplitude, in the graticule's unit, and its phase.
func (f *frames) vector(c picture.Colour) complex128 {
	unit, _, _ := f.unit()
	gain := float64(f.std.Levels.White-f.std.Levels.Black) / unit
	return complex(gain*c.U, gain*c.V)
}

func (f *frames) vectorGraticule() *plot.Plot {
	_, name, _ := f.unit()
	const key = "(boxes: 75 % bars, ±5 % and ±3°; dots: 100 % bars)"
	p := chart.New(f.title("vectors"), "U, "+name+" peak    "+key, "V, "+name+" peak")
	radius := 1.1 * cmplx.Abs(f.vector(picture.RGB(1, 0, 0)))
	chart.Limit(p, -1.12*radius, 1.12*radius, -1.12*radius, 1.12*radius)
	p.Add(outline(arc(radius, 0, 360)...), chart.Rule(-radius, 0, radius, 0), chart.Rule(0, -radius, 0, radius))
	for degrees := standard.Degrees(0); degrees < 360; degrees += 10 {
		z := cmplx.Rect(radius, degrees.Radians())
		p.Add(outline(z, 0.975*z))
		if int(degrees)%30 == 0 {
			p.Add(label(fmt.Sprintf("%g°", degrees), 1.055*z))
		}
	}
	for name, z := range f.barVectors() {
		full := outline(z)
		full.Dots = true
		p.Add(target(0.75*z), label(name, 0.87*z), full)
	}
	for _, burst := range f.burstVectors() {
		p.Add(target(burst), label("burst", 1.3*burst+complex(0, 0.03*radius)))
	}
	return p
}

// barVectors yields the colours of 100 % bars, and again in lower case where V is switched.
func (f *frames) barVectors() iter.Seq2[string, complex128] {
	return func(yield func(string, complex128) bool) {
		for _, hue := range []struct {
			name    string
			r, g, b float64
		}{{"Yl", 1, 1, 0}, {"Cy", 0, 1, 1}, {"G", 0, 1, 0}, {"Mg", 1, 0, 1}, {"R", 1, 0, 0}, {"B", 0, 0, 1}} {
			z := f.vector(picture.RGB(hue.r, hue.g, hue.b))
			if !yield(hue.name, z) || len(f.burstVectors()) > 1 && !yield(strings.ToLower(hue.name), cmplx.Conj(z)) {
				return
			}
		}
	}
}

func (f *frames) burstVectors() (bursts []complex128) {
	if q := f.std.QAM; q != nil {
		unit, _, _ := f.unit()
		for _, sign := range q.VSwitch {
			bursts = append(bursts, cmplx.Rect(float64(q.BurstAmplitude/2)/unit, float64(sign)*q.BurstPhase.Radians()))
		}
	}
	return bursts
}

func target(z complex128) chart.Curve {
	size, phase := cmplx.Abs(z), standard.Degrees(cmplx.Phase(z)*180/math.Pi)
	corners := append(arc(0.95*size, phase-3, phase+3), arc(1.05*size, phase+3, phase-3)...)
	return outline(append(corners, corners[0])...)
}

func arc(radius float64, from, to standard.Degrees) (points []complex128) {
	const steps = 180
	for i := standard.Degrees(0); i <= steps; i++ {
		points = append(points, cmplx.Rect(radius, (from+(to-from)*i/steps).Radians()))
	}
	return points
}

func outline(points ...complex128) chart.Curve {
	c := chart.Curve{Colour: chart.Marker}
	for _, z := range points {
		c.Points = append(c.Points, plotter.XY{X: real(z), Y: imag(z)})
	}
	return c
}

func label(text string, at complex128) chart.Label {
	return chart.Label{Text: text, X: real(at), Y: imag(at), AlignX: -0.5, AlignY: -0.5}
}
