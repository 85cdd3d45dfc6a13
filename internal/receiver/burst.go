package receiver

import (
	"math"
	"math/cmplx"

	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// burstLock regenerates the subcarrier of NTSC and PAL.
type burstLock struct {
	*standard.QAM
	raster standard.Raster
	sync   standard.Volts

	gate     tvsync.Gate
	unending bool // the tone runs on into the picture, as SECAM's does
	// frequency is what the loop is tuned to, for lines of the nominal length.
	frequency standard.Hertz
	confirmed float64 // the latest count of cycles that a picture has shown
	asked     int     // fields until it is asked again
	loop      *oscillator.BurstLoop
	running   bool // whether the loop has come unbroken to the coming line
	last      Line
	bursts    []complex128
}

func newBurstLock(std standard.Standard) (*burstLock, error) {
	loop, err := oscillator.NewBurstLoop(std.Raster.LineRate, std.QAM.Subcarrier)
	return &burstLock{
		QAM: std.QAM, raster: std.Raster, sync: std.Levels.Sync,
		gate: standardGate(std.QAM), frequency: std.QAM.Subcarrier.Frequency.Hertz(), loop: loop,
	}, err
}

func (b *burstLock) middle() standard.Seconds { return (b.gate.From + b.gate.To) / 2 }

// killer returns the amplitude below which there is no burst.
func (b *burstLock) killer() float64 { return killerLevel * float64(b.BurstAmplitude/2) }

// assumed returns the cycles in a line that the loop is tuned to.
func (b *burstLock) assumed() float64 { return float64(b.frequency / b.raster.LineRate.Hertz()) }

func turn(cycles float64) complex128 { return cmplx.Rect(1, 2*math.Pi*cycles) }

func cycles(z complex128) float64 { return cmplx.Phase(z) / (2 * math.Pi) }

// nominal returns the direction of the burst on a line with the given sign of V.
func (b *burstLock) nominal(vSwitch int) complex128 {
	return turn(float64(vSwitch) * float64(b.BurstPhase) / 360)
}

func (b *burstLock) vSwitch(i int) int { return b.VSwitch[i%len(b.VSwitch)] }

func (b *burstLock) evidence(f *Field) float64 {
	b.aimGate(f)
	s := b.survey(f, b.timeScale(f))
	// A swing that is far from the usual one could pass for none, with another count of
	// cycles. So could a few lines of SECAM for a burst.
	const swings = 0.125
	if len(b.VSwitch) == 1 && s.swing > swings || b.unending {
		return s.coherence / 2
	}
	return s.coherence
}

func (b *burstLock) lock(f *Field) {
	b.aimGate(f)
	s := b.survey(f, b.timeScale(f))
	if s.amplitude > b.killer() && b.stretches(f, s) {
		stretchLines(f.Lines)
		s = b.survey(f, s.timeScale)
	}
	s = b.tune(f, s)
	for i := range f.Lines {
		f.Lines[i].VSwitch = b.vSwitch(s.parity + i)
		f.Lines[i].Carrier.Frequency = s.fitted
	}
	if s.coherence < leastCoherence {
		b.running = false
		return
	}
	f.Cycles = b.assumed() + cycles(s.step)
	b.dropTurned(f, s)
	b.acquire(f, s)
	b.follow(f, s)
	f.Colour = b.trim(f, s) / float64(b.BurstAmplitude/2)
	b.last, b.running = f.Lines[len(f.Lines)-1], true
}

// leastCoherence is the coherence that the bursts need for a field to have colour.
const leastCoherence = 0.05

// tune brings the loop near to the signal's count of cycles, and surveys the bursts from there.
func (b *burstLock) tune(f *Field, s survey) survey {
	const tries, nearEnough, parts = 3, 0.15, 1000
	const widest = 0.12 // where the ranges of the two crystals meet
	for range tries {
		if s.coherence < leastCoherence {
			break
		}
		count := b.count(f, s)
		tuned := standard.Subcarrier{Frequency: b.raster.LineRate.Times(int64(count*parts+0.5), parts)}
		off := float64(tuned.Frequency.Hertz()/b.Subcarrier.Frequency.Hertz()) - 1
		if math.Abs(count-b.assumed()) < nearEnough || !(math.Abs(off) < widest) {
			break
		}
		if loop, err := oscillator.NewBurstLoop(b.raster.LineRate, tuned); err == nil {
			b.loop, b.frequency, b.running = loop, tuned.Frequency.Hertz(), false
			s = b.survey(f, s.timeScale)
		}
	}
	return s
}

// against returns line i's burst as a carrier sees it.
func (b *burstLock) against(c oscillator.Carrier, i int, s survey) complex128 {
	return b.bursts[i] * turn(float64(s.fitted-c.Frequency)*float64(b.middle())-c.Phase)
}

// measured returns the frequency that the survey has found.
func (b *burstLock) measured(s survey) standard.Hertz {
	return b.frequency + standard.Hertz(cycles(s.step)/float64(s.nominal))
}

// aligned returns the phase that line i's burst gives the carrier at the start of the field.
func (b *burstLock) aligned(f *Field, i int, s survey) complex128 {
	l, frequency := &f.Lines[i], b.measured(s)
	phase := float64(frequency) * float64(s.elapsed(&f.Lines[0], l))
	return b.against(oscillator.Carrier{Phase: phase, Frequency: s.during(l, frequency)}, i, s) / b.nominal(l.VSwitch)
}

// acquire brings the loop to the first line, and starts it afresh unless it
// agrees with the first bursts there.
func (b *burstLock) acquire(f *Field, s survey) {
	const lines, agreement = 32, 15.0 / 360
	first := &f.Lines[0]
	var sum complex128
	for i := range min(lines, len(f.Lines)) {
		sum += b.aligned(f, i, s)
	}
	found := oscillator.Carrier{Phase: cycles(sum), Frequency: b.measured(s)}
	if b.running && !first.Fresh {
		b.loop.Next(0, s.elapsed(&b.last, first))
		c := b.loop.Carrier()
		drift := float64(c.Frequency-found.Frequency) * float64(lines*s.nominal)
		if math.Abs(math.Remainder(c.Phase-found.Phase, 1))+math.Abs(drift) < agreement {
			return
		}
	}
	b.loop.Start(found)
}

// lead returns the cycles by which a line's burst leads its carrier; ok is
// false if it has none.
func (b *burstLock) lead(l *Line, s survey) (lead float64, ok bool) {
	if cmplx.Abs(l.Burst) < s.amplitude/2 {
		return 0, false
	}
	return cycles(l.Burst / b.nominal(l.VSwitch)), true
}

// follow runs the loop through the field.
func (b *burstLock) follow(f *Field, s survey) {
	for i := range f.Lines {
		l := &f.Lines[i]
		if i > 0 {
			// Over two lines, an error in the swing of PAL's burst cancels.
			last, _ := b.lead(&f.Lines[i-1], s)
			before, _ := b.lead(&f.Lines[max(i-2, 0)], s)
			b.loop.Next((last+before)/2, s.elapsed(&f.Lines[i-1], l))
		}
		l.Carrier = b.loop.Carrier()
		l.Carrier.Frequency = s.during(l, l.Carrier.Frequency)
		l.Burst = b.against(l.Carrier, i, s)
	}
}

// trim returns the burst's mean amplitude. The crystal averages noise away, but
// cannot follow a phase that jumps from line to line; so trim gives each line
// as much of its own burst's lead as neither noise nor the V switch explains.
func (b *burstLock) trim(f *Field, s survey) (amplitude float64) {
	var bursts, wander, swing, noise float64
	for i := range f.Lines {
		l := &f.Lines[i]
		if lead, ok := b.lead(l, s); ok {
			bursts, amplitude, noise = bursts+1, amplitude+cmplx.Abs(l.Burst), noise+b.phaseNoise(l, s)
			wander, swing = wander+lead*lead, swing+lead*float64(l.VSwitch)
		}
	}
	if bursts == 0 {
		return 0
	}
	swing *= float64(len(b.VSwitch)-1) / bursts
	wander -= bursts * swing * swing
	for i := range f.Lines {
		l := &f.Lines[i]
		if lead, ok := b.lead(l, s); ok && wander > 2*noise {
			own := (1 - 2*noise/wander) * (lead - swing*float64(l.VSwitch))
			l.Carrier.Phase, l.Burst = l.Carrier.Phase+own, l.Burst*turn(-own)
		}
	}
	return amplitude / bursts
}

// phaseNoise returns the variance, in cycles², that a line's noise gives its burst.
func (b *burstLock) phaseNoise(l *Line, s survey) float64 {
	const noiseBandwidth = 5e6
	samples := float64(b.gate.To-b.gate.From) * min(1/l.Time.Step, 2*noiseBandwidth)
	sigma := l.Noise * float64(b.sync) / l.Depth / s.amplitude / (2 * math.Pi)
	return 2 * sigma * sigma / samples
}
