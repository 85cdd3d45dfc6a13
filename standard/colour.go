package standard

import "math"

// The luminance equation and the weights of the colour differences
// (BT.1700 Part B; SMPTE 170M §6), on gamma-corrected values.
const (
	LumaR = 0.299
	LumaG = 0.587
	LumaB = 0.114

	WeightU = 0.492111 // U = WeightU · (B − Y)
	WeightV = 0.877283 // V = WeightV · (R − Y)
)

// Subcarrier is one colour carrier.
type Subcarrier struct {
	Frequency Rate
	// Offset is the part of Frequency that is no simple fraction of the line
	// rate: PAL's 25 Hz.
	Offset Rate
	// Locked is false for a crystal that runs free of the line rate.
	Locked bool
	// ZeroLine is the line of frame 1 at whose 0H the phase is zero.
	ZeroLine int
}

// Mask is the tolerance of a low-pass filter: less than PassLoss at Pass, and
// more than StopLoss at Stop.
type Mask struct {
	Pass     Hertz
	PassLoss Decibels
	Stop     Hertz
	StopLoss Decibels
}

// Gain returns the response at f of the gentlest filter that meets the mask:
// a Gaussian, which does not ring, with its exponent raised above 2 only as
// far as the stop band demands.
func (m Mask) Gain(f Hertz) float64 {
	const margin = 0.04
	pass, stop := float64(m.PassLoss)*(1-margin), float64(m.StopLoss)*(1+margin)
	exponent := max(2, math.Log(stop/pass)/math.Log(float64(m.Stop/m.Pass)))
	loss := pass * math.Pow(math.Abs(float64(f/m.Pass)), exponent)
	return math.Pow(10, -loss/20)
}

// LineRange is the lines from First to Last inclusive.
type LineRange struct{ First, Last int }

// Lines is a set of lines of one frame.
type Lines []LineRange

// Has reports whether the set holds a line.
func (l Lines) Has(line int) bool {
	for _, r := range l {
		if r.First <= line && line <= r.Last {
			return true
		}
	}
	return false
}

// QAM describes the colour of NTSC and PAL: U sin ωt ± V cos ωt.
type QAM struct {
	Subcarrier Subcarrier
	Filter     Mask // for U and V
	// NarrowQ is the filter for Q in the NTSC of 1953; zero in other systems.
	NarrowQ Mask

	// VSwitch holds the sign of V on successive lines from line 1 of frame 1,
	// repeating without a break.
	VSwitch []int

	BurstStart     Seconds
	BurstCycles    int
	BurstRise      Seconds
	BurstAmplitude Volts   // peak to peak
	BurstPhase     Degrees // on a line where V is positive
	// BurstBlanking holds the lines without burst in successive frames, repeating.
	BurstBlanking []Lines

	// BurstFraction is a part of a cycle more than BurstCycles.
	BurstFraction float64
	// ChromaBoost is the fraction by which the picture's chroma is larger than usual. It
	// keeps colours true on a receiver that sets its gain by a burst of unusual size.
	ChromaBoost float64
}

// BurstEnd returns the time after 0H at which the burst ends.
func (q *QAM) BurstEnd() Seconds {
	return q.BurstStart + Seconds(float64(q.BurstCycles)+q.BurstFraction)*q.Subcarrier.Frequency.Period()
}

// FM describes the colour of SECAM: two signals that take turns, line by
// line, to modulate the frequency of a carrier.
type FM struct {
	// Signals holds the signal of line 1 of frame 1, then the signal of line 2.
	Signals [2]FMSignal
	Filter  Mask

	// Video pre-emphasis is (1 + jf/EmphasisZero) / (1 + jf/EmphasisPole).
	EmphasisZero, EmphasisPole Hertz
	// Lowest and Highest limit the frequency of the carrier.
	Lowest, Highest Hertz

	// The bell is (1 + jBellZeroQ·F) / (1 + jBellPoleQ·F), where
	// F = f/BellCentre − BellCentre/f.
	BellCentre           Hertz
	BellZeroQ, BellPoleQ float64
	Amplitude            Volts // peak to peak, at BellCentre

	CarrierStart Seconds
	// LinePhases and FramePhases both repeat without a break, and add up to
	// the phase at which a line's carrier starts.
	LinePhases, FramePhases []Degrees
	IdentLines              Lines // carry field identification
}

// FMSignal is one of the two colour signals of an FM system.
type FMSignal struct {
	Name               string
	Red, Blue          float64 // the signal is Red·(R − Y) + Blue·(B − Y)
	Rest               Subcarrier
	Deviation          Hertz // for a signal of 1
	DeviationTolerance Hertz

	// Field identification is a ramp to IdentLevel that takes IdentRise.
	IdentLevel float64
	IdentRise  Seconds
}

// Bell returns the response of the bell filter at f.
func (m *FM) Bell(f Hertz) complex128 {
	x := float64(f / m.BellCentre)
	// F is (x² − 1)/x; both terms are multiplied by x so that 0 Hz is allowed.
	return complex(x, m.BellZeroQ*(x*x-1)) / complex(x, m.BellPoleQ*(x*x-1))
}

// Sequential describes line-sequential colour: lines carry red, green and blue
// in turn, with no subcarrier and no marker.
type Sequential struct {
	// ResetField is the field, from 0, whose field sync resets the ring counter,
	// which makes the line where that begins red.
	ResetField int
}
