package standard

import (
	"fmt"
	"math/big"
)

// WithSubcarrier returns NTSC or PAL with its subcarrier locked to num/den times
// the line rate. Any 25 Hz offset comes on top of that. The unit of rates such
// as "4fsc" stays the standard's own subcarrier.
func (s Standard) WithSubcarrier(num, den int64) (Standard, error) {
	const lowest, highest = 1 * Megahertz, 20 * Megahertz
	if s.QAM == nil {
		return s, fmt.Errorf("%s has no single subcarrier to move; choose a PAL or an NTSC", s.Name)
	}
	q, harmonic := *s.QAM, s.Raster.LineRate.Times(num, den)
	if f := harmonic.Hertz(); f < lowest || f > highest {
		return s, fmt.Errorf("a subcarrier of %v is out of range; keep it from %v to %v", f, lowest, highest)
	}
	q.Subcarrier.Frequency = rateOf(new(big.Rat).Add(harmonic.Rat(), q.Subcarrier.Offset.Rat()))
	q.Subcarrier.Locked = true
	s.QAM = &q
	return s, nil
}

// WithoutOffset returns PAL without the 25 Hz offset of its subcarrier.
func (s Standard) WithoutOffset() (Standard, error) {
	if s.QAM == nil || s.QAM.Subcarrier.Offset.IsZero() {
		return s, fmt.Errorf("%s has no 25 Hz offset to leave out; drop that option", s.Name)
	}
	q := *s.QAM
	q.Subcarrier.Frequency, q.Subcarrier.Offset = q.Subcarrier.Harmonic(), Rate{}
	s.QAM = &q
	return s, nil
}

// Harmonic returns the frequency without its offset.
func (c Subcarrier) Harmonic() Rate {
	return rateOf(new(big.Rat).Sub(c.Frequency.Rat(), c.Offset.Rat()))
}

// SendsSumAndDifference reports whether the two signals are a(R − Y) ± b(B − Y).
func (m *FM) SendsSumAndDifference() bool {
	return m.Signals[0].Red == m.Signals[1].Red && m.Signals[0].Blue == -m.Signals[1].Blue
}

// WithSumDifference returns sum-and-difference SECAM with other weights: its
// signals become a(R − Y) ± b(B − Y).
func (s Standard) WithSumDifference(a, b float64) (Standard, error) {
	const least, most = 0.05, 4
	if s.FM == nil || !s.FM.SendsSumAndDifference() {
		return s, fmt.Errorf("%s does not send a sum and a difference; choose secam-sumdiff", s.Name)
	}
	if !(min(a, b) >= least && max(a, b) <= most) {
		return s, fmt.Errorf("the weights %g and %g are out of range; keep both from %g to %d", a, b, least, most)
	}
	m := *s.FM
	m.Signals[0].Red, m.Signals[0].Blue, m.Signals[1].Red, m.Signals[1].Blue = a, b, a, -b
	s.FM = &m
	return s, nil
}
