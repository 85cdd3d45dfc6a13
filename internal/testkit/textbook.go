package testkit

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
)

// Textbook is a signal in closed form, written from the standards with no help
// from the encoder. A test changes one figure to give it one known fault.
// Times are in seconds, levels in volts and phases in degrees.
type Textbook struct {
	Lines    int
	LineRate float64

	SyncWidth, EqualisingWidth, BroadWidth, SyncRise float64
	PictureStart, FrontPorch, BlankingRise           float64
	Sync, Black, White                               float64
	// Equalising, Broad and Picture hold ranges of half lines, ends included.
	Equalising, Broad, Picture [][2]float64
	// Width, if set, may change the width of the pulse at a half line.
	Width  func(at, width float64) float64
	Jitter float64 // rms

	// Colours holds the R, G and B of bars of equal width.
	Colours [][3]float64

	CyclesPerLine, SCH                         float64
	VSwitch                                    bool
	BurstStart, BurstCycles, Burst, BurstPhase float64
	NoBurst                                    [][][2]float64
	ChromaGain, ChromaPhase                    float64

	// For SECAM, which here has no pre-emphasis, and only the gain of the bell.
	Rest, Deviation     [2]float64
	BellCentre, Carrier float64
}

// TextbookPAL returns 100/0/75/0 bars in PAL.
func TextbookPAL() Textbook {
	return Textbook{
		Lines: 625, LineRate: 15625, SyncWidth: 4.7e-6, EqualisingWidth: 2.35e-6, BroadWidth: 27.3e-6, SyncRise: 200e-9,
		PictureStart: 10.5e-6, FrontPorch: 1.5e-6, BlankingRise: 300e-9, Sync: -0.3, White: 0.7,
		Equalising: [][2]float64{{623.5, 625.5}, {3.5, 5.5}, {311, 313}, {316, 318}},
		Broad:      [][2]float64{{1, 3}, {313.5, 315.5}}, Picture: [][2]float64{{23.5, 310.5}, {336, 623}},
		Colours: Bars[:], CyclesPerLine: 283.7516, VSwitch: true, ChromaGain: 1,
		BurstStart: 5.6e-6, BurstCycles: 10, Burst: 0.3, BurstPhase: 135,
		NoBurst: [][][2]float64{{{1, 6}, {310, 318}, {622, 625}}, {{1, 5}, {311, 319}, {623, 625}}},
	}
}

// TextbookNTSC returns the same in NTSC.
func TextbookNTSC() Textbook {
	const ire, fH = 1.0 / 140, 4.5e6 / 286
	return Textbook{
		Lines: 525, LineRate: fH,
		SyncWidth: 4.7e-6, EqualisingWidth: 2.3e-6, BroadWidth: 0.5/fH - 4.7e-6, SyncRise: 140e-9,
		PictureStart: 9.2e-6, FrontPorch: 1.5e-6, BlankingRise: 140e-9,
		Sync: -40 * ire, Black: 7.5 * ire, White: 100 * ire,
		Equalising: [][2]float64{{1, 3.5}, {7, 9.5}, {263.5, 266}, {269.5, 272}},
		Broad:      [][2]float64{{4, 6.5}, {266.5, 269}}, Picture: [][2]float64{{21, 263}, {283.5, 525.5}},
		Colours: Bars[:], CyclesPerLine: 227.5, ChromaGain: 1,
		BurstStart: 19 / (227.5 * fH), BurstCycles: 9, Burst: 40 * ire, BurstPhase: 180,
		NoBurst: [][][2]float64{{{1, 9}, {264, 272}}},
	}
}

// TextbookSECAM returns the same in SECAM.
func TextbookSECAM() Textbook {
	b := TextbookPAL()
	b.CyclesPerLine = 0
	b.Rest, b.Deviation, b.BellCentre, b.Carrier = [2]float64{4406250, 4250000}, [2]float64{280e3, 230e3}, 4286e3, 0.161
	return b
}

func in(x float64, ranges [][2]float64) bool {
	for _, r := range ranges {
		if r[0] <= x && x <= r[1] {
			return true
		}
	}
	return false
}

// gate is a pulse with integrated sine-squared edges.
func gate(t, from, to, rise float64) float64 {
	step := func(t float64) float64 {
		x := t / (rise / 0.96438)
		if math.Abs(x) >= 1 {
			return max(math.Copysign(1, x), 0)
		}
		return 0.5 + x/2 + math.Sin(math.Pi*x)/(2*math.Pi)
	}
	return step(t-from) - step(t-to)
}

// Samples returns so many frames.
func (b Textbook) Samples(rate float64, frames int) []float32 {
	x := make([]float32, int(math.Ceil(rate*float64(frames*b.Lines)/b.LineRate-1e-6)))
	random := rand.New(rand.NewPCG(3, 4))
	for index := range frames*b.Lines + 1 {
		late := b.Jitter * random.NormFloat64()
		line, zeroH := b.line(index), float64(index)/b.LineRate+late
		first := max(0, int((zeroH-2e-6)*rate))
		for i := first; i < min(len(x), int((zeroH+1/b.LineRate)*rate)); i++ {
			x[i] += float32(line(float64(i)/rate - zeroH))
		}
	}
	return x
}

func (b Textbook) pulseWidth(at float64) (width float64) {
	switch {
	case in(at, b.Equalising):
		width = b.EqualisingWidth
	case in(at, b.Broad):
		width = b.BroadWidth
	case at == math.Floor(at):
		width = b.SyncWidth
	}
	if b.Width != nil {
		return b.Width(at, width)
	}
	return width
}

// line returns one line as a function of the time after its 0H.
func (b Textbook) line(index int) func(t float64) float64 {
	number, period := float64(index%b.Lines+1), 1/b.LineRate
	first, second := b.pulseWidth(number), b.pulseWidth(number+0.5)
	from, to := b.PictureStart, period-b.FrontPorch
	if !in(number, b.Picture) {
		from += period / 2
	}
	if !in(number+0.5, b.Picture) {
		to -= period / 2
	}
	to = max(from, to)
	width := (period - b.FrontPorch - b.PictureStart) / float64(len(b.Colours))
	return func(t float64) float64 {
		c := b.Colours[min(max(int((t-b.PictureStart)/width), 0), len(b.Colours)-1)]
		y, picture := 0.299*c[0]+0.587*c[1]+0.114*c[2], gate(t, from, to, b.BlankingRise)
		pulses := gate(t, 0, first, b.SyncRise) + gate(t, period/2, period/2+second, b.SyncRise)
		level := b.Sync*pulses + picture*(b.Black+y*(b.White-b.Black))
		switch {
		case b.CyclesPerLine > 0:
			return level + b.quadrature(index, t, picture*(c[2]-y), picture*(c[0]-y))
		case b.Carrier > 0 && to > from:
			carrier := b.frequencyModulated(index, t, math.Round(picture)*(c[2]-y), math.Round(picture)*(c[0]-y))
			return level + gate(t, 5.6e-6, to, 300e-9)*carrier
		default:
			return level
		}
	}
}

func (b Textbook) quadrature(index int, t, blue, red float64) float64 {
	const degree = math.Pi / 180
	sign := 1.0
	if b.VSwitch && index%2 == 1 {
		sign = -1
	}
	gain := cmplx.Rect(b.ChromaGain*(b.White-b.Black), b.ChromaPhase*degree)
	chroma := complex(0.492111*blue, sign*0.877283*red) * gain
	if !in(float64(index%b.Lines+1), b.NoBurst[index/b.Lines%len(b.NoBurst)]) {
		end := b.BurstStart + b.BurstCycles/(b.CyclesPerLine*b.LineRate)
		chroma += cmplx.Rect(b.Burst/2*gate(t, b.BurstStart, end, 300e-9), sign*b.BurstPhase*degree)
	}
	return imag(chroma * cmplx.Rect(1, 2*math.Pi*b.CyclesPerLine*(float64(index)+t*b.LineRate)+b.SCH*degree))
}

func (b Textbook) frequencyModulated(index int, t, blue, red float64) float64 {
	f := b.Rest[index%2] + b.Deviation[index%2]*[2]float64{-1.902 * red, 1.505 * blue}[index%2]
	x := f/b.BellCentre - b.BellCentre/f
	amplitude := b.Carrier / 2 * math.Hypot(1, 16*x) / math.Hypot(1, 1.26*x)
	return amplitude * math.Sin(2*math.Pi*f*t+math.Pi*float64(index%3/2))
}
