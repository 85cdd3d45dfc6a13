package testkit

import (
	"math"
	"math/cmplx"
)

// Console is [Bars] in closed form, as a machine that keeps to no standard sends them.
// It owes nothing to the encoder. Times are in seconds and levels in volts.
type Console struct {
	Line float64
	// Lengthen, if set, returns how much longer a line is. Lines count from 0.
	Lengthen func(line int) float64
	// Fields holds the lines from each field sync to the next, and repeats. With
	// interlace they end in a half.
	Fields []float64
	// Top is the lines from field sync to the picture, which has up to so many Rows.
	Top, Rows int

	SyncWidth float64
	// FieldSync returns the pulses in a half line, as times from its start. It is given
	// the half lines since field sync began, from −6 to 12, and whether one begins at 0H.
	// It returns nil for the ordinary line sync.
	FieldSync func(c *Console, half int, atZeroH bool) [][2]float64
	// Extra, if set, adds to a line, which is given as lines since field sync.
	Extra func(line int, t float64) float64

	Sync, Black, White, PictureStart float64

	Carrier                 float64 // Hz
	VSwitch, Square         bool
	BurstStart, BurstCycles float64
	Burst, BurstPhase       float64 // peak to peak, and degrees
	// TurnBurst, if set, returns degrees to add to the burst of a line.
	TurnBurst func(line int) float64
}

// The two crystals.
const (
	CrystalNTSC = 315e6 / 88
	CrystalPAL  = 4433618.75
)

// ConsoleNTSC returns 262 lines with so many cycles of the NTSC crystal in each.
func ConsoleNTSC(cycles float64) Console {
	return Console{
		Line: cycles / CrystalNTSC, Fields: []float64{262}, Top: 19, Rows: 240, SyncWidth: 4.7e-6, FieldSync: FullSync,
		Sync: -40.0 / 140, White: 100.0 / 140, PictureStart: 9.4e-6,
		Carrier: CrystalNTSC, BurstStart: 5.3e-6, BurstCycles: 9, Burst: 40.0 / 140, BurstPhase: 180,
	}
}

// ConsolePAL returns 312 lines with so many cycles of the PAL crystal in each.
func ConsolePAL(cycles float64) Console {
	return Console{
		Line: cycles / CrystalPAL, Fields: []float64{312}, Top: 21, Rows: 288, SyncWidth: 4.7e-6, FieldSync: FullSync,
		Sync: -0.3, White: 0.7, PictureStart: 10.5e-6,
		Carrier: CrystalPAL, VSwitch: true, BurstStart: 5.6e-6, BurstCycles: 10, Burst: 0.3, BurstPhase: 135,
	}
}

// FullSync is six broad pulses between two groups of six equalising ones.
func FullSync(c *Console, half int, _ bool) [][2]float64 {
	switch {
	case half >= 12:
		return nil
	case half >= 0 && half < 6:
		return [][2]float64{{0, c.Line/2 - 4.7e-6}}
	default:
		return [][2]float64{{0, 2.3e-6}}
	}
}

// PlainSync returns one unbroken pulse of so many lines.
func PlainSync(lines int) func(*Console, int, bool) [][2]float64 {
	return func(c *Console, half int, _ bool) [][2]float64 {
		if half < 0 || half >= 2*lines {
			return nil
		}
		return [][2]float64{{0, c.Line / 2}}
	}
}

// SerratedSync returns a pulse with a gap before each 0H.
func SerratedSync(lines int, gap float64) func(*Console, int, bool) [][2]float64 {
	return func(c *Console, half int, atZeroH bool) [][2]float64 {
		pulses := PlainSync(lines)(c, half, atZeroH)
		if pulses != nil && !atZeroH {
			pulses[0][1] -= gap
		}
		return pulses
	}
}

// XORSync returns line sync that is inverted for so many lines.
func XORSync(lines int) func(*Console, int, bool) [][2]float64 {
	return func(c *Console, half int, atZeroH bool) [][2]float64 {
		pulses := PlainSync(lines)(c, half, atZeroH)
		if pulses != nil && atZeroH {
			pulses[0][0] = c.SyncWidth
		}
		return pulses
	}
}

// Samples returns so many fields, from three lines before the first field sync.
func (c Console) Samples(rate float64, fields int) []float32 {
	const lead, reach = 3, 2e-6
	var x []float32
	zeroH, sync, next := 0.0, float64(lead), lead+c.Fields[0]
	for line, field := 0, 0; ; line++ {
		if float64(line+lead) >= math.Floor(next) {
			if field++; field == fields {
				return x[:int(zeroH*rate)]
			}
			sync, next = next, next+c.Fields[field%len(c.Fields)]
		}
		level := c.line(line, float64(line)-sync, zeroH)
		length := c.Line
		if c.Lengthen != nil {
			length += c.Lengthen(line)
		}
		x = append(x, make([]float32, max(int((zeroH+c.Line+reach)*rate)-len(x), 0))...)
		for i := max(int((zeroH-reach)*rate), 0); i < len(x); i++ {
			x[i] += float32(level(float64(i)/rate - zeroH))
		}
		zeroH += length
	}
}

// line returns a line as a function of the time after its 0H.
func (c *Console) line(index int, sinceSync, zeroH float64) func(t float64) float64 {
	var pulses [][2]float64
	ordinary := true
	for half := range 2 {
		var special [][2]float64
		if n := int(2*sinceSync) + half; n >= -6 && n <= 12 {
			special = c.FieldSync(c, n, half == 0)
		}
		if ordinary = ordinary && special == nil; special == nil && half == 0 {
			pulses = append(pulses, [2]float64{0, c.SyncWidth})
		}
		for _, p := range special {
			pulses = append(pulses, [2]float64{p[0] + float64(half)*c.Line/2, p[1] + float64(half)*c.Line/2})
		}
	}
	row := int(sinceSync) - c.Top
	return func(t float64) (level float64) {
		for _, p := range pulses {
			level += c.Sync * gate(t, p[0], p[1], 140e-9)
		}
		if ordinary {
			level += c.colour(index, row >= 0 && row < c.Rows, t, zeroH)
		}
		if ordinary && c.Extra != nil {
			level += c.Extra(int(sinceSync), t)
		}
		return level
	}
}

// colour returns the burst and the picture.
func (c *Console) colour(index int, shown bool, t, zeroH float64) (level float64) {
	const degree = math.Pi / 180
	sign, turned := 1.0, 0.0
	if c.VSwitch && index%2 == 1 {
		sign = -1
	}
	if c.TurnBurst != nil {
		turned = c.TurnBurst(index)
	}
	burst := gate(t, c.BurstStart, c.BurstStart+c.BurstCycles/c.Carrier, 200e-9)
	chroma := cmplx.Rect(c.Burst/2*burst, (sign*c.BurstPhase+turned)*degree)
	if end := c.Line - 1.5e-6; shown {
		rgb := Bars[min(max(int(8*(t-c.PictureStart)/(end-c.PictureStart)), 0), 7)]
		y, open := 0.299*rgb[0]+0.587*rgb[1]+0.114*rgb[2], gate(t, c.PictureStart, end, 140e-9)
		level = open * (c.Black + y*(c.White-c.Black))
		if c.Burst > 0 {
			gain := open * (c.White - c.Black)
			chroma += complex(gain*0.492111*(rgb[2]-y), gain*sign*0.877283*(rgb[0]-y))
		}
	}
	phase := 2*math.Pi*c.Carrier*(zeroH+t) + cmplx.Phase(chroma)
	if c.Square { // with its third harmonic, as far as an output stage passes it
		return level + cmplx.Abs(chroma)*4/math.Pi*(math.Sin(phase)+math.Sin(3*phase)/3)
	}
	return level + cmplx.Abs(chroma)*math.Sin(phase)
}

// Coupled returns x through a capacitor with a time constant of so many samples.
func Coupled(x []float32, samples float64) []float32 {
	var charge float64
	return Mapped(x, func(_ int, v float64) float64 {
		charge += (v - charge) / samples
		return v - charge
	})
}
