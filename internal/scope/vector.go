package scope

import (
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"math/cmplx"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/chart"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// vectorscope plots chroma as the burst sees it. SECAM has no vectors in its
// signal, so it is decoded first.
func vectorscope(r Request) (image.Image, error) {
	signal := &recorder{source: r.Signal}
	r.Signal = signal
	f, err := readFrames(r)
	if err != nil {
		return nil, err
	}
	var trace phosphor
	switch {
	case f.std.QAM != nil:
		trace = f.demodulated
	case f.std.FM != nil:
		if trace, err = f.decoded(&playback{signal.samples}); err != nil {
			return nil, err
		}
	default:
		return nil, fmt.Errorf("the signal is %s, which has no colour to show; choose another view", f.std.Name)
	}
	p := f.vectorGraticule()
	p.Add(trace)
	return chart.Render(822, 830, p), nil
}

func (f *frames) demodulated(b *beam) {
	const reach, points = 0.7 * us, 1500 // leaves about 0.8 MHz, as a vectorscope does
	unit, _, _ := f.unit()
	var mixer dsp.Mixer
	smooth := dsp.NewInterpolator(1, reach*float64(f.Rate.Hertz()))
	u, v := make([]float32, points), make([]float32, points)
	for _, l := range f.pictureLines() {
		sin, cos := make([]float32, len(l.Samples)), make([]float32, len(l.Samples))
		mixer.Demodulate(sin, cos, l.Samples, l.Carrier.Tone(l.Time))
		t := dsp.Timebase{Start: float64(f.std.Raster.SyncWidth), Step: float64(l.Period-f.std.Raster.SyncWidth) / points}.Within(l.Time)
		smooth.Resample(u, sin, t)
		smooth.Resample(v, cos, t)
		for i := range u {
			b.to(float64(u[i])/unit, float64(v[i])/unit)
		}
		b.lift()
	}
}

func (f *frames) decoded(signal *playback) (phosphor, error) {
	d, err := decoder.New(signal, f.Rate, decoder.Options{Standard: &f.std})
	if err != nil {
		return nil, err
	}
	frame, err := d.Next()
	if errors.Is(err, io.EOF) {
		return nil, errors.New("the signal holds no whole frame; give a longer one")
	} else if err != nil {
		return nil, err
	}
	return func(b *beam) {
		for y := range frame.Height {
			row := frame.Slice(y)
			for i := range row.U {
				z := f.vector(picture.Colour{U: float64(row.U[i]), V: float64(row.V[i])})
				b.to(real(z), imag(z))
			}
			b.lift()
		}
	}, nil
}

// vector returns a colour's peak amplitude, in the graticule's unit, and its phase.
func (f *frames) vector(c picture.Colour) complex128 {
	unit, _, _ := f.unit()
	gain := float64(f.std.Levels.White-f.std.Levels.Black) / unit
	return complex(gain*c.U, gain*c.V)
}

func (f *frames) vectorGraticule() *plot.Plot {
	unit, name, _ := f.unit()
	p := chart.New(f.title("vectors"), "U, "+name+" peak    (boxes: 75 % bars, ±5 % and ±3°; dots: 100 % bars)", "V, "+name+" peak")
	radius := 1.1 * cmplx.Abs(f.vector(picture.RGB(1, 0, 0)))
	chart.Limit(p, -1.12*radius, 1.12*radius, -1.12*radius, 1.12*radius)
	p.Add(outline(arc(radius, 0, 360)...), chart.Rule(-radius, 0, radius, 0), chart.Rule(0, -radius, 0, radius))
	for degrees := standard.Degrees(0); degrees < 360; degrees += 10 {
		z := cmplx.Rect(radius, degrees.Radians())
		if p.Add(outline(z, 0.975*z)); int(degrees)%30 == 0 {
			p.Add(label(fmt.Sprintf("%g°", degrees), 1.055*z))
		}
	}
	signs := []int{+1}
	if f.std.QAM != nil {
		signs = f.std.QAM.VSwitch
	}
	for _, sign := range signs {
		f.addTargets(p, sign)
		if q := f.std.QAM; q != nil {
			burst := cmplx.Rect(float64(q.BurstAmplitude/2)/unit, float64(sign)*q.BurstPhase.Radians())
			p.Add(target(burst), label("burst", 1.3*burst+complex(0, 0.03*radius)))
		}
	}
	return p
}

// addTargets names the colours in lower case where V is switched.
func (f *frames) addTargets(p *plot.Plot, vSwitch int) {
	for _, hue := range []struct {
		name    string
		r, g, b float64
	}{{"Yl", 1, 1, 0}, {"Cy", 0, 1, 1}, {"G", 0, 1, 0}, {"Mg", 1, 0, 1}, {"R", 1, 0, 0}, {"B", 0, 0, 1}} {
		z := f.vector(picture.RGB(hue.r, hue.g, hue.b))
		if vSwitch < 0 {
			z, hue.name = cmplx.Conj(z), strings.ToLower(hue.name)
		}
		full := outline(z)
		full.Dots = true
		p.Add(target(0.75*z), label(hue.name, 0.87*z), full)
	}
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
