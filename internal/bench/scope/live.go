package scope

import (
	"image"
	"math"
	"math/cmplx"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Live is a waveform monitor and a vectorscope that are quick enough to follow a
// running signal. They give bare traces, and leave the graticules to their user.
type Live struct {
	frames
	rx      *receiver.Receiver
	spare   []receiver.Line
	clamped bool
	counts  []uint32
}

// NewLive returns the instruments for a signal, whose samples are volts if it is calibrated.
func NewLive(rate standard.Rate, calibrated bool) *Live {
	return &Live{frames: frames{Request: Request{Rate: rate, Calibrated: calibrated}}}
}

// Add takes a copy of a field, and forgets the previous frame's fields.
func (s *Live) Add(rx *receiver.Receiver, f *receiver.Field) {
	if n := len(s.lines); n > 0 && (!s.clamped || f.Lines[0].Number <= s.lines[n-1].Number) {
		s.spare, s.lines = append(s.spare, s.lines...), s.lines[:0]
	}
	s.rx, s.std, s.clamped = rx, rx.Standard, true
	for _, l := range f.Lines {
		var room []float32
		if n := len(s.spare); n > 0 {
			room, s.spare = s.spare[n-1].Samples[:0], s.spare[:n-1]
		}
		l.Samples = append(room, l.Samples...)
		s.lines = append(s.lines, l)
	}
}

// Screen is what the instruments show of one frame. Levels are in Unit, and times in µs after 0H.
type Screen struct {
	Unit string  `json:"unit"`
	Step float64 `json:"step"` // between the graticule's lines
	// The waveform spans these times and levels, and Rules are the standard's levels.
	From  float64   `json:"from"`
	To    float64   `json:"to"`
	Low   float64   `json:"low"`
	High  float64   `json:"high"`
	Rules []float64 `json:"rules"`
	// The vectorscope spans ±Radius. It has no targets, and no trace, in monochrome.
	Radius  float64  `json:"radius"`
	Targets []Target `json:"targets"`

	Waveform, Vectors *image.Gray `json:"-"`
	// Line is the chosen line, evenly from From to To; nil if the frame lacks it.
	Line []float32 `json:"-"`
}

// Target is where a colour of the 75 % bars, or the burst, belongs.
type Target struct {
	Name string  `json:"name"`
	U    float64 `json:"u"`
	V    float64 `json:"v"`
}

// Screen draws the latest frame. Its picture gives the vectors of a signal that has none of its own.
func (s *Live) Screen(decoded *picture.Frame, line int) Screen {
	if s.clamped {
		s.unclamp(s.rx)
		s.clamped = false
	}
	unit, name, step := s.unit()
	r, l := s.std.Raster, s.std.Levels
	screen := Screen{
		Unit: name, Step: step,
		From: -float64(r.PictureStart/2) / us, To: float64(r.LineRate.Period()+r.FrontPorch) / us,
		Low: (float64(l.Sync) - 0.15*float64(l.White)) / unit, High: 1.45 * float64(l.White) / unit,
		Radius: 1.15 * cmplx.Abs(s.vector(picture.RGB(1, 0, 0))), Targets: s.targets(),
	}
	for _, level := range slices.Compact([]standard.Volts{l.Sync, 0, l.Black, l.White}) {
		screen.Rules = append(screen.Rules, float64(level)/unit)
	}
	if i := slices.IndexFunc(s.lines, func(l receiver.Line) bool { return l.Number == line }); i >= 0 {
		screen.Line, _ = sweep(&s.lines[i], standard.Seconds(screen.From*us), standard.Seconds(screen.To*us), readings)
		dsp.Scale(screen.Line, screen.Line, float32(1/unit), 0)
	}
	screen.Waveform, screen.Vectors = s.overlay(screen), s.vectors(decoded, screen.Radius)
	return screen
}

func (s *Live) targets() []Target {
	targets := []Target{}
	if len(s.std.Subcarriers()) == 0 && s.std.Sequential == nil {
		return targets
	}
	for name, z := range s.barVectors() {
		targets = append(targets, Target{name, 0.75 * real(z), 0.75 * imag(z)})
	}
	for _, z := range s.burstVectors() {
		targets = append(targets, Target{"burst", real(z), imag(z)})
	}
	return targets
}

// dots is a screen on which the beam leaves a dot at every reading.
type dots struct {
	width, height int
	counts        []uint32
}

func (s *Live) newDots(width, height int) dots {
	s.counts = slices.Grow(s.counts[:0], width*height)[:width*height]
	clear(s.counts)
	return dots{width, height, s.counts}
}

func (d dots) add(x, y float32) {
	if x >= 0 && y >= 0 && x < float32(d.width) && y < float32(d.height) {
		d.counts[int(y)*d.width+int(x)]++
	}
}

// glow returns the brightness, which is a half where a pixel has had the usual count.
func (d dots) glow(usual float64) *image.Gray {
	var levels [1024]uint8
	for n := range levels {
		levels[n] = uint8(255 * (1 - math.Exp2(-math.Sqrt(float64(n)/usual))))
	}
	img := image.NewGray(image.Rect(0, 0, d.width, d.height))
	for i, n := range d.counts {
		img.Pix[i] = levels[min(n, uint32(len(levels)-1))]
	}
	return img
}

// dither returns a fraction by which to shift the readings of a line, so that
// together the lines fill in their steep edges.
func dither(line int) float64 {
	_, fraction := math.Modf(float64(line) * math.Phi)
	return fraction
}

// overlay lays the lines of picture over each other.
func (s *Live) overlay(screen Screen) *image.Gray {
	const width, height = 800, 400
	lines, d := s.pictureLines(), s.newDots(width, height)
	perPixel := max(2, 1000/max(len(lines), 1))
	unit, _, _ := s.unit()
	gain := float32(height / (screen.High - screen.Low))
	x, step := make([]float32, perPixel*width), (screen.To-screen.From)*us/float64(perPixel*width)
	for k, l := range lines {
		sinc().Resample(x, l.Samples, dsp.Timebase{Start: screen.From*us + dither(k)*step, Step: step}.Within(l.Time))
		dsp.Scale(x, x, -gain/float32(unit), gain*float32(screen.High))
		for i, y := range x {
			d.add(float32(i)/float32(perPixel), y)
		}
	}
	return d.glow(12)
}

func (s *Live) vectors(decoded *picture.Frame, radius float64) *image.Gray {
	const size = 400
	d, gain := s.newDots(size, size), float32(size/2/radius)
	trace := func(u, v []float32) {
		for i := range u {
			d.add(size/2+gain*u[i], size/2-gain*v[i])
		}
	}
	if s.std.QAM != nil {
		s.demodulate(600, trace)
	} else if s.std.FM != nil || s.std.Sequential != nil {
		s.colours(decoded, trace)
	}
	return d.glow(6)
}
