package impair

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// quantity is a kind of value. Each unit converts to the plain one: seconds, volts,
// hertz, degrees, decibels, or a fraction.
type quantity struct {
	usual string // the unit of a bare number
	units map[string]func(float64) float64
}

func times(factor float64) func(float64) float64 {
	return func(x float64) float64 { return x * factor }
}

func fromDecibels(x float64) float64 { return math.Pow(10, x/20) }

type units = map[string]func(float64) float64

var (
	decibels = quantity{"dB", units{"dB": times(1)}}
	degrees  = quantity{"deg", units{"deg": times(1), "°": times(1)}}
	volts    = quantity{"mV", units{"mV": times(1e-3), "V": times(1), "IRE": times(1.0 / 140)}}
	percent  = quantity{"%", units{"%": times(1e-2), "ppm": times(1e-6)}}
	// level is a part of the whole, and gainError a departure from it.
	level     = quantity{"%", units{"%": times(1e-2), "dB": fromDecibels}}
	gainError = quantity{"%", units{"%": times(1e-2), "dB": func(x float64) float64 { return fromDecibels(x) - 1 }}}
	duration  = quantity{"ns", units{
		"ns": times(1e-9), "us": times(1e-6), "µs": times(1e-6), "ms": times(1e-3), "s": times(1),
	}}
	frequency = quantity{"Hz", units{
		"Hz": times(1), "k": times(1e3), "kHz": times(1e3), "M": times(1e6), "MHz": times(1e6),
	}}
	perSecond = quantity{"/s", units{"/s": times(1)}}
	speed     = quantity{"x", units{"x": times(1), "×": times(1)}}
	bits      = quantity{"bits", units{"bits": times(1), "bit": times(1)}}
)

// in returns the quantity with another usual unit.
func (q quantity) in(unit string) quantity {
	q.usual = unit
	return q
}

var valueSyntax = regexp.MustCompile(`^([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?) ?(\D*)$`)

func (q quantity) parse(text string) (float64, error) {
	if m := valueSyntax.FindStringSubmatch(strings.ReplaceAll(strings.TrimSpace(text), "−", "-")); m != nil {
		number, err := strconv.ParseFloat(m[1], 64)
		for name, convert := range q.units {
			if err == nil && (strings.EqualFold(name, m[2]) || m[2] == "" && name == q.usual) {
				return convert(number), nil
			}
		}
	}
	return 0, fmt.Errorf("%q is not a number in %s", text, strings.Join(slices.Sorted(maps.Keys(q.units)), ", "))
}

// format writes a value in the usual unit, which is never decibels of a ratio.
func (q quantity) format(x float64) string {
	return fmt.Sprintf("%.6g%s", x/q.units[q.usual](1), q.usual)
}
