// Package standard holds the television standards as data, and the exact
// rates and units in which the other packages speak.
//
// The figures are from ITU-R BT.1700, BT.470-6 and BT.601-5, and of
// SMPTE 170M.
package standard

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"reflect"
	"slices"
)

// Standard describes one television signal. At most one of QAM, FM and
// Sequential is set; a standard with none is monochrome.
type Standard struct {
	Name       string
	Summary    string
	Raster     Raster
	Levels     Levels
	QAM        *QAM
	FM         *FM
	Sequential *Sequential

	Tolerance Tolerances
	// Machine is set in the signals of [Machines].
	Machine *Machine

	// Fsc is the unit of rates such as "4fsc". A standard with no single
	// subcarrier borrows the usual one of its raster, if there is one.
	Fsc         Rate
	DefaultRate Rate
}

// Levels holds the levels of a signal whose blanking is at 0 V.
type Levels struct {
	Sync, Black, White Volts
	// BlankingCode and WhiteCode are the 10-bit codes of digital composite
	// video (SMPTE 244M, EBU Tech 3280).
	BlankingCode, WhiteCode int
}

// Tolerances holds how far a signal may lie either way from a standard's figures.
type Tolerances struct {
	LineRate float64 // as a fraction

	SyncWidth, EqualisingWidth, BroadWidth, SyncRise Seconds
	// SyncShort, unless it is 0, is the tolerance below the width of sync.
	SyncShort                             Seconds
	PictureEarly, PictureLate, FrontPorch Seconds
	Level                                 Volts // of sync, black and white

	Subcarrier Hertz // or SECAM's rest frequencies
	Carrier    Volts // the amplitude of the burst, or of SECAM's carrier
	SCH        Degrees
	BurstStart Seconds
}

// MaxRate is the highest sample rate of any standard.
const MaxRate = 200 * Megahertz

// sideband is the part of the upper chroma sideband that a rate must carry.
const sideband = 1.3 * Megahertz

// Rasters returns the different rasters of some standards.
func Rasters(standards []Standard) (rasters []Raster) {
	for _, s := range standards {
		if !slices.ContainsFunc(rasters, func(r Raster) bool { return reflect.DeepEqual(r, s.Raster) }) {
			rasters = append(rasters, s.Raster)
		}
	}
	return rasters
}

// Subcarriers returns the colour carriers: none, one, or SECAM's two.
func (s Standard) Subcarriers() []Subcarrier {
	switch {
	case s.QAM != nil:
		return []Subcarrier{s.QAM.Subcarrier}
	case s.FM != nil:
		return []Subcarrier{s.FM.Signals[0].Rest, s.FM.Signals[1].Rest}
	default:
		return nil
	}
}

// ChromaFilter returns the mask for the colour differences; ok is false for a
// monochrome standard.
func (s Standard) ChromaFilter() (mask Mask, ok bool) {
	switch {
	case s.QAM != nil:
		return s.QAM.Filter, true
	case s.FM != nil:
		return s.FM.Filter, true
	default:
		return Mask{}, false
	}
}

// Peak returns the highest level that a legal colour reaches.
func (s Standard) Peak() Volts {
	l := s.Levels
	switch {
	case s.QAM != nil:
		return l.Black + (l.White-l.Black)*Volts(s.QAM.peak())
	case s.FM != nil:
		// Pre-emphasis can drive the carrier to either limit on white.
		bell := max(cmplx.Abs(s.FM.Bell(s.FM.Lowest)), cmplx.Abs(s.FM.Bell(s.FM.Highest)))
		return l.White + s.FM.Amplitude/2*Volts(bell)
	default:
		return l.White
	}
}

// peak returns the highest level of a legal colour, from 0 for black to 1 for white.
func (q *QAM) peak() float64 {
	// Yellow and cyan are all but level, and above every other colour.
	yellow := 1 - LumaB + (1+q.ChromaBoost)*math.Hypot(WeightU*(1-LumaB), WeightV*LumaB)
	cyan := 1 - LumaR + (1+q.ChromaBoost)*math.Hypot(WeightU*LumaR, WeightV*(1-LumaR))
	return max(yellow, cyan, 1)
}

// Trough returns the lowest level: sync, unless a machine's blue and red reach below that.
func (s Standard) Trough() Volts {
	l := s.Levels
	if s.QAM == nil {
		return l.Sync
	}
	return min(l.Sync, l.Black+(l.White-l.Black)*Volts(1-s.QAM.peak()))
}

// MinRate returns the lowest sample rate that carries the standard:
// 2 × (fsc + 1.3 MHz), or in monochrome its raster's MinRate.
func (s Standard) MinRate() Hertz {
	least := s.Raster.MinRate
	for _, c := range s.Subcarriers() {
		least = max(least, 2*(c.Frequency.Hertz()+sideband))
	}
	return least
}

// CheckRate reports a sample rate outside MinRate to MaxRate.
func (s Standard) CheckRate(rate Rate) error {
	switch f := rate.Hertz(); {
	case f < s.MinRate():
		roundTo := 100 * Kilohertz
		if s.MinRate() < Megahertz {
			roundTo = Kilohertz
		}
		least := Hertz(math.Ceil(float64(s.MinRate()/roundTo))) * roundTo
		return fmt.Errorf("%v is too slow for %s, which needs at least %v", f, s.Name, least)
	case f > MaxRate:
		return fmt.Errorf("%v is too fast: the highest sample rate is %v", f, MaxRate)
	}
	return nil
}

// ParseRate reads a sample rate: a multiple of the subcarrier such as "4fsc",
// or anything that the function [ParseRate] reads.
func (s Standard) ParseRate(text string) (Rate, error) {
	m := fscSyntax.FindStringSubmatch(plainNumber(text))
	if m == nil {
		return ParseRate(text)
	}
	if s.Fsc.IsZero() {
		return Rate{}, fmt.Errorf("%q needs a subcarrier, and %s has none; write the rate like %v",
			text, s.Name, s.DefaultRate)
	}
	multiple := exact(m[1])
	return parsedRate(text, multiple.Mul(multiple, s.Fsc.Rat()))
}

// Validate reports a standard that cannot be generated, such as the zero
// Standard. Those from Lookup, All and Machines are valid.
func (s Standard) Validate() error {
	if err := s.Raster.Validate(); err != nil {
		return err
	}
	switch {
	case s.QAM != nil && s.FM != nil, s.Sequential != nil && len(s.Subcarriers()) > 0:
		return errors.New("the standard has two colour systems; set only one of QAM, FM and Sequential")
	case s.Sequential != nil && s.Raster.FieldSyncAt(s.Sequential.ResetField) == 0:
		return errors.New("the ring counter is reset by a field that has no field sync; choose field 0 or 1")
	case s.QAM != nil && (len(s.QAM.VSwitch) == 0 || len(s.QAM.BurstBlanking) == 0 || !(s.QAM.BurstRise > 0)):
		return errors.New("the standard has no V switch or burst; start from standard.Lookup")
	case s.FM != nil && (len(s.FM.LinePhases) == 0 || len(s.FM.FramePhases) == 0):
		return errors.New("the standard has no phase sequence; start from standard.Lookup")
	case !(s.Levels.White > s.Levels.Black):
		return errors.New("the standard's white is not above its black; start from standard.Lookup")
	}
	if m, ok := s.ChromaFilter(); ok && !(0 < m.Pass && m.Pass < m.Stop && m.PassLoss > 0 && m.StopLoss > 0) {
		return errors.New("the standard has no chroma filter; start from standard.Lookup")
	}
	return nil
}
