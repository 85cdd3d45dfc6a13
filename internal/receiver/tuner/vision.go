package tuner

import (
	"cmp"
	"errors"
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// visionDetector is the IF filter and the synchronous detector.
//
// The filter's lower edge is centred on the carrier, and so is a Nyquist slope: a
// frequency and its twin in the vestige add up to one. Its upper edge is the sound
// trap. Whatever is left of the lower sideband, even all of it, does not matter.
type visionDetector struct {
	filter *dsp.Sideband
	factor int // by which the rate is raised
	rate   standard.Rate
	// Video is offset + envelope/perVolt.
	perVolt float64
	offset  float32

	input        pair
	fromI, fromQ pair
}

func newVisionDetector(opts Options, s *Survey, rate standard.Rate) (*visionDetector, error) {
	const (
		loss       = 66 // dB
		soundReach = 80 * kHz
		narrowest  = 220 * kHz // transition
		usual      = 400 * kHz
	)
	system := opts.System
	pass, stop := system.Main, system.Sound.Spacing-soundReach
	if edge := rate.Hertz()/2 - s.Carrier; edge < stop {
		pass, stop = min(pass, edge-narrowest), edge
	}
	if stop > nicamEdge && system.Main >= 6000*kHz && s.hasNICAM() {
		pass, stop = nicamEdge-usual, nicamEdge
	}
	if pass < usual {
		return nil, errors.New("its vision carrier is at " + Signed(s.Carrier) +
			", which leaves the picture outside the band; tune higher")
	}
	carried, err := standard.Lookup(system.Usual)
	if err != nil {
		return nil, err
	}
	d := &visionDetector{factor: int(math.Ceil(float64(max(2*stop, carried.MinRate()) / rate.Hertz())))}
	d.rate = rate.Times(int64(d.factor), 1)
	blanking, perVolt := system.Envelope(cmp.Or(opts.Levels, carried.Levels))
	d.perVolt, d.offset = perVolt, float32(-blanking/perVolt)
	transition := float64((stop - pass) / d.rate.Hertz())
	d.filter, err = dsp.NewSideband(transition/2, float64(pass/d.rate.Hertz()), transition, loss)
	return d, err
}

// push returns video that is valid until the next call.
func (d *visionDetector) push(locked pair, last bool) []float32 {
	reach := d.filter.Reach()
	if len(d.input[0]) == 0 {
		d.hold(locked[0], reach)
	}
	d.stuff(locked)
	if last {
		d.hold(locked[0][max(len(locked[0])-heldSamples, 0):], reach)
	}
	n := max(len(d.input[0])-2*reach, 0)
	d.fromI.resize(n)
	d.fromQ.resize(n)
	d.filter.Split(d.fromI[0], d.fromI[1], d.input[0])
	d.filter.Split(d.fromQ[0], d.fromQ[1], d.input[1])
	d.input.drop(n)

	// The real part. The slope has halved it, and so have any zeros.
	video, gain := d.fromI[0], float32(2*float64(d.factor)/d.perVolt)
	dsp.Scale(video, video, gain, d.offset)
	dsp.AddScaled(video, d.fromQ[1], -gain)
	return video
}

// stuff appends samples with zeros between, which the filter then fills in.
func (d *visionDetector) stuff(locked pair) {
	for k, x := range locked {
		if d.factor == 1 {
			d.input[k] = append(d.input[k], x...)
			continue
		}
		start := len(d.input[k])
		d.input[k] = append(d.input[k], make([]float32, d.factor*len(x))...)
		for i, v := range x {
			d.input[k][start+d.factor*i] = v
		}
	}
}

// heldSamples is enough to average the sound carrier away.
const heldSamples = 8

// hold appends a steady carrier like that at the start of x, for the time beyond an end.
func (d *visionDetector) hold(x []float32, n int) {
	level, _ := dsp.Moments(x[:min(len(x), heldSamples)])
	for range n {
		d.input[0], d.input[1] = append(d.input[0], float32(level)/float32(d.factor)), append(d.input[1], 0)
	}
}
