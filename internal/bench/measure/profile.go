package measure

import (
	"math"
	"sync"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// profile is the mean of many pieces of signal, each read between its samples
// at the same times after its own 0H.
type profile struct {
	time   dsp.Timebase
	sum    []float64
	pieces int
	piece  []float32
}

const (
	us          = standard.Microsecond
	profileStep = 10 * standard.Nanosecond
)

// pace returns the factor by which a raster's edges are slower than colour
// television's, for which the instruments' own times are given.
func pace(r standard.Raster) standard.Seconds {
	if r.ModulatedPulse > 0 {
		return 1
	}
	return r.BlankingRise / (300 * standard.Nanosecond)
}

// sinc reads between samples.
var sinc = sync.OnceValue(func() *dsp.Resampler { return dsp.NewInterpolator(8, 1) })

func newProfile(from, to standard.Seconds) *profile { return newPacedProfile(from, to, 1) }

func newPacedProfile(from, to, pace standard.Seconds) *profile {
	step := pace * profileStep
	n := int((to - from) / step)
	return &profile{
		time:  dsp.Timebase{Start: float64(from), Step: float64(step)},
		sum:   make([]float64, n),
		piece: make([]float32, n),
	}
}

// add adds the piece of a line whose own 0H lies at origin.
func (p *profile) add(l *receiver.Line, origin standard.Seconds) {
	at := p.time
	at.Start += float64(origin)
	sinc().Resample(p.piece, l.Samples, at.Within(l.Time))
	p.addPiece()
}

func (p *profile) addPiece() *profile {
	for i, v := range p.piece {
		p.sum[i] += float64(v)
	}
	p.pieces++
	return p
}

func (p *profile) index(t standard.Seconds) int { return p.time.Index(float64(t), len(p.sum)-1) }

func (p *profile) value(i int) float64 { return p.sum[i] / float64(p.pieces) }

func (p *profile) at(t standard.Seconds) float64 { return p.value(p.index(t)) }

// between is at, with a straight line from each point to the next.
func (p *profile) between(t standard.Seconds) float64 {
	i := max(p.index(t), 1)
	return p.value(i) + (p.value(i)-p.value(i-1))*(float64(t)-p.time.At(i))/p.time.Step
}

// mean returns the mean level between two times.
func (p *profile) mean(from, to standard.Seconds) float64 {
	var level average
	points := math.Ceil(float64(to-from) / p.time.Step)
	for i := 0.5; i < points; i++ {
		level.add(p.between(from + (to-from)*standard.Seconds(i/points)))
	}
	return level.mean()
}

// crossing returns the first time, on the way from one time to another, at
// which the profile passes a level; NaN if it does not. The way may be backwards.
func (p *profile) crossing(level float64, from, to standard.Seconds) standard.Seconds {
	if math.IsNaN(float64(from + to)) {
		return standard.Seconds(unknown)
	}
	step := 1
	if to < from {
		step = -1
	}
	for i := p.index(from); i != p.index(to); i += step {
		if a, b := p.value(i)-level, p.value(i+step)-level; (a < 0) != (b < 0) {
			return standard.Seconds(p.time.At(i) + float64(step)*p.time.Step*a/(a-b))
		}
	}
	return standard.Seconds(unknown)
}

// smoothed returns the profile with subcarrier taken off, and its edges in place.
func (p *profile) smoothed(reach standard.Seconds) *profile {
	mean := make([]float32, len(p.sum))
	for i := range mean {
		mean[i] = float32(p.value(i))
	}
	smooth := &profile{time: p.time, sum: make([]float64, len(mean)), piece: p.piece}
	dsp.NewInterpolator(1, float64(reach)/p.time.Step).Resample(smooth.piece, mean, dsp.Timebase{Step: 1})
	return smooth.addPiece()
}
