package standard

import (
	"math"
	"strconv"
)

// Seconds is a time. Within a line it counts from 0H, the half-amplitude
// point of the leading edge of line sync.
type Seconds float64

// Hertz is a frequency that need not be exact; [Rate] is the exact kind.
type Hertz float64

// Volts is a level above blanking.
type Volts float64

// Degrees is a phase. Chroma phases count from the +U axis towards +V.
type Degrees float64

// Decibels is an attenuation.
type Decibels float64

// The units in which the standards print their figures.
const (
	Microsecond Seconds = 1e-6
	Nanosecond  Seconds = 1e-9
	Kilohertz   Hertz   = 1e3
	Megahertz   Hertz   = 1e6
	Millivolt   Volts   = 1e-3
	IRE         Volts   = 1.0 / 140
)

// Radians returns the phase in radians.
func (d Degrees) Radians() float64 { return float64(d) * math.Pi / 180 }

// String returns the frequency as people write it, such as "13.5 MHz".
func (f Hertz) String() string {
	unit, name := Hertz(1), " Hz"
	switch {
	case f >= Megahertz:
		unit, name = Megahertz, " MHz"
	case f >= Kilohertz:
		unit, name = Kilohertz, " kHz"
	}
	return strconv.FormatFloat(float64(f/unit), 'g', 9, 64) + name
}
