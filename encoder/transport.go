package encoder

import (
	"math"

	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/internal/seeded"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// transport applies the faults that change the line plans, as a machine that
// plays a recording would. Where a line lands follows from its index alone.
type transport struct {
	Faults
	planner            *circuit.Planner
	raster             standard.Raster
	recount            tvsync.Recount
	period, frontPorch standard.Seconds
	rate               float64

	// The heads change on this line, and on those whole fields after it.
	switchLine, fieldLines float64
	// The lines that the cut loses follow cutLine, of which it loses a part.
	cutLine, cutLoses int64
	origin            displacement // the displacement of line 0, which stays at sample 0
}

// displacement is how late a line is: by what has gathered smoothly, by head
// switches, and by the cut.
type displacement struct{ drift, steps, cut standard.Seconds }

func newTransport(planner *circuit.Planner, r standard.Raster, opts Options) *transport {
	const linesBeforeSync = 6.5 // of VHS's head switch
	t := &transport{
		Faults: opts.Faults, planner: planner, raster: r,
		period: r.LineRate.Period(), frontPorch: r.FrontPorch,
		rate:       float64(opts.Rate.Hertz()),
		switchLine: float64(r.FieldSyncAt(0)) - 1 - linesBeforeSync,
		fieldLines: float64(r.Lines) / float64(len(r.Fields)),
		cutLine:    math.MaxInt64,
	}
	if recount := t.Faults.recount(r); recount != nil {
		t.recount = *recount
	}
	if t.Cut > 0 {
		// An odd number of lines upsets the V switch too.
		frame := int64(t.Cut/r.FrameRate().Period() + 0.5)
		t.cutLine, t.cutLoses = frame*int64(r.Lines)+int64(t.fieldLines/4), int64(t.fieldLines*0.4)|1
	}
	t.origin = t.displacement(0)
	return t
}

func (t *transport) displacement(index int64) (d displacement) {
	const partLost = 0.37 // of the line of the cut
	n := float64(index)
	d.drift = -t.period * standard.Seconds(n*t.LineRate/(1+t.LineRate))
	if t.Jitter != 0 {
		random := seeded.At(t.Seed, seeded.Jitter, index)
		d.drift += t.Jitter * standard.Seconds(random.Normal())
	}
	if omega := 2 * math.Pi * float64(t.WowFrequency); t.Wow != 0 {
		d.drift -= standard.Seconds(t.Wow / omega * math.Sin(omega*n*float64(t.period)))
	}
	if t.HeadSwitch != 0 {
		fields := t.recount.Fields(t.raster, n-t.switchLine)
		d.drift -= t.HeadSwitch * standard.Seconds(fields)
		d.steps = t.HeadSwitch * standard.Seconds(math.Floor(fields))
	}
	if index > t.cutLine {
		d.cut = -t.period * (standard.Seconds(t.cutLoses) + partLost)
	}
	return displacement{d.drift - t.origin.drift, d.steps - t.origin.steps, d.cut}
}

func (t *transport) moved(at tvsync.Instant, d displacement) tvsync.Instant {
	later := at.Fraction + float64(d.drift+d.steps+d.cut)*t.rate
	whole := math.Floor(later)
	return tvsync.Instant{Sample: at.Sample + int64(whole), Fraction: later - whole}
}

// next returns the plan of the next line.
func (t *transport) next() circuit.Plan {
	p := t.planner.Next()
	if t.Faults == (Faults{Seed: t.Seed}) {
		return p
	}
	following := p.Index + 1
	for ; p.Index == t.cutLine && following <= t.cutLine+t.cutLoses; following++ {
		p.End = t.planner.Next().End
	}
	t.move(&p, t.displacement(p.Index), t.displacement(following), following-p.Index)
	if t.affects(t.MissingSyncs, seeded.MissingSync, p.Index) {
		p.Pulses[0] = tvsync.Gate{}
	}
	if t.affects(t.MissingSyncs, seeded.MissingSync, following) || t.offTrack(following) {
		p.Pulses[2] = tvsync.Gate{}
	}
	if t.affects(t.MissingBursts, seeded.MissingBurst, p.Index) {
		p.Burst = tvsync.Gate{}
	}
	if p.Snow = t.offTrack(p.Index); p.Snow {
		p.Pulses[0], p.Burst, p.Picture, p.Unblanked = tvsync.Gate{}, tvsync.Gate{}, tvsync.Gate{}, tvsync.Gate{}
	}
	p.Carrier.Phase += float64(t.SCH) / 360
	return p
}

// move stretches a line by the drift, and lets a step lengthen or cut off its end.
func (t *transport) move(p *circuit.Plan, start, end displacement, lines int64) {
	p.Start, p.End = t.moved(p.Start, start), t.moved(p.End, end)
	stretch := float64((end.drift - start.drift) / t.period / standard.Seconds(lines))
	p.Stretch += stretch
	if end.steps != start.steps || lines > 1 {
		step := standard.Seconds(p.End.Since(p.Start)/t.rate/(1+p.Stretch)) - p.Period
		p.Period += step
		p.Pulses[2].From, p.Pulses[2].To = p.Pulses[2].From+step, p.Pulses[2].To+step
		p.Picture.To = min(p.Picture.To, p.Period-t.frontPorch)
	}
	if t.ColourUnder {
		_, turn := math.Modf(float64(p.Carrier.Frequency) * float64(start.drift+start.steps))
		p.Carrier.Phase, p.Carrier.Frequency = p.Carrier.Phase+turn, p.Carrier.Frequency*standard.Hertz(1+stretch)
	}
}
