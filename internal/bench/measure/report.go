package measure

import (
	"cmp"
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Report is the result of measuring a signal. Its JSON is part of the command line's promise.
type Report struct {
	Standard string `json:"standard"`
	// Pass is false if any measurement is out of tolerance.
	Pass       bool             `json:"pass"`
	Rate       standard.Hertz   `json:"sample_rate"`
	Duration   standard.Seconds `json:"duration"`
	Calibrated bool             `json:"calibrated"`
	Inverted   bool             `json:"inverted"`
	Bars       string           `json:"bars,omitempty"`
	// Tolerances is what the signal was held to. With [Consumer], Locks and ShowsColour say
	// what an ordinary set should make of it.
	Tolerances  Tolerances `json:"tolerances"`
	Locks       *bool      `json:"locks,omitempty"`
	ShowsColour *bool      `json:"shows_colour,omitempty"`
	// FieldSync is full, serrated, plain or xor, and Resembles names the machines with the same timing.
	FieldSync string   `json:"field_sync,omitempty"`
	Resembles []string `json:"resembles,omitempty"`

	// Lines is the number that were measured, and Hints is sentences on what may be wrong with the set-up.
	Lines int      `json:"lines"`
	Hints []string `json:"hints,omitempty"`

	Measurements []Measurement `json:"measurements"`
	Pulses       []Pulse       `json:"pulses"`
}

// Measurement is one row of a report. Value is nil where it cannot be known,
// Tolerance where there is none, and Pass where there can be no verdict.
type Measurement struct {
	Name      string   `json:"name"`
	Value     *float64 `json:"value"`
	Unit      string   `json:"unit"`
	Nominal   *float64 `json:"nominal"`
	Tolerance *float64 `json:"tolerance"`
	// Below is the tolerance under the nominal value, where it differs from Tolerance.
	Below *float64 `json:"tolerance_below,omitempty"`
	Pass  *bool    `json:"pass"`
	Note  string   `json:"note,omitempty"`

	// Decimals is the number of decimal places to print.
	Decimals int `json:"-"`
}

// Pulse is one half line of the vertical interval.
type Pulse struct {
	Line     standard.Position `json:"line"`
	Expected string            `json:"expected"`
	Found    string            `json:"found"`
	Width    *float64          `json:"width"` // ns
	Pass     bool              `json:"pass"`
}

// unit is a unit of the report, and its size in the program's own units.
type unit struct {
	name     string
	size     float64
	decimals int
}

var (
	hertz        = unit{"Hz", 1, 2}
	fineHertz    = unit{"Hz", 1, 5}
	wholeHertz   = unit{"Hz", 1, 0}
	nanoseconds  = unit{"ns", 1e-9, 1}
	millivolts   = unit{"mV", 1e-3, 1}
	percent      = unit{"%", 0.01, 2}
	degrees      = unit{"degrees", 1, 2}
	decibels     = unit{"dB", 1, 1}
	fineDecibels = unit{"dB", 1, 2}
	cycles       = unit{"cycles", 1, 2}
	lines        = unit{"lines", 1, 2}
	count        = unit{"", 1, 0}
)

func (u unit) of(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	const places = 1e9 // enough to hide the rounding errors of binary fractions, and no more
	return new(math.Round(x/u.size*places)/places + 0)
}

// sheet is a report being filled in.
type sheet struct {
	*Report
	std standard.Standard
	// scale turns the receiver's nominal volts into true ones, where those are
	// known, and is otherwise 1.
	scale float64
	// noise is rms, in the receiver's volts, and clockDoubt the fraction by which the rate may be out.
	noise, clockDoubt float64
}

var unknown = math.NaN()

// check adds a measurement with its verdict; a NaN in it stands for nil.
func check[T ~float64](s *sheet, name string, u unit, value, nominal, tolerance T) *Measurement {
	m := Measurement{
		Name: name, Unit: u.name, Decimals: u.decimals,
		Value: u.of(float64(value)), Nominal: u.of(float64(nominal)), Tolerance: u.of(float64(tolerance)),
	}
	if m.Value != nil && m.Tolerance != nil {
		m.Pass = new(math.Abs(float64(value-nominal)) <= float64(tolerance))
	}
	s.Measurements = append(s.Measurements, m)
	return &s.Measurements[len(s.Measurements)-1]
}

// inform adds a measurement that has no tolerance.
func inform[T ~float64](s *sheet, name string, u unit, value, nominal T) *Measurement {
	return check(s, name, u, value, nominal, T(unknown))
}

// find returns a measurement that has been made, or else an empty one.
func (s *sheet) find(name string) *Measurement {
	for i := range s.Measurements {
		if s.Measurements[i].Name == name {
			return &s.Measurements[i]
		}
	}
	return new(Measurement)
}

// value returns a measurement in its own unit, or NaN.
func (s *sheet) value(name string) float64 { return *cmp.Or(s.find(name).Value, &unknown) }

func (s *sheet) faults(name string, n int) { check(s, name, count, float64(n), 0, 0) }

// volts adds an absolute level, given in the receiver's nominal volts.
func (s *sheet) volts(name string, value float64, nominal, tolerance standard.Volts) {
	if !s.Calibrated {
		value = unknown
	}
	m := check(s, name, millivolts, standard.Volts(value*s.scale), nominal, tolerance)
	if !s.Calibrated {
		m.Note = "the file does not say its scale"
	}
}

// ofWhite returns a level in the receiver's nominal volts as a fraction of
// nominal white. Without calibration, that takes sync to be right.
func (s *sheet) ofWhite(level float64) float64 { return level * s.scale / float64(s.std.Levels.White) }

// because explains a measurement that has no value.
func (m *Measurement) because(why string) {
	if m.Value == nil {
		m.Note = why
	}
}
