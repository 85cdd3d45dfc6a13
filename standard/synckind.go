package standard

import "math/big"

// SyncKind is the shape of field sync.
type SyncKind int

// The kinds of field sync. In a raster, each half line of any of them is a Broad pulse.
const (
	FullSync     SyncKind = iota // a broad pulse in every half line
	SerratedSync                 // one gap in a line, which ends at 0H
	PlainSync                    // one pulse, in which the line's edges are lost
	XORSync                      // line sync inverted, so that the gap begins at 0H
)

// String returns the name of the kind.
func (k SyncKind) String() string {
	names := [...]string{"full", "serrated", "plain", "xor"}
	return names[min(uint(k), uint(len(names)-1))]
}

// Slip makes some lines longer or shorter. It applies to line At, counted from 0 at the
// start of the signal, and again after Every so many.
type Slip struct {
	Every, At int64
	// The line gains so many Clocks, of which an ordinary line has InLine.
	Clocks, InLine int64
}

// Slipped returns the lines by which slips have delayed a line, counted from 0.
func (r Raster) Slipped(index int64) (lines float64) {
	for _, s := range r.Slips {
		lines += float64((index+s.Every-1-s.At)/s.Every*s.Clocks) / float64(s.InLine)
	}
	return lines
}

// meanLineRate allows for the slips.
func (r Raster) meanLineRate() Rate {
	if len(r.Slips) == 0 {
		return r.LineRate
	}
	length := big.NewRat(1, 1)
	for _, s := range r.Slips {
		if !s.valid() {
			return Rate{}
		}
		length.Add(length, big.NewRat(s.Clocks, s.InLine*s.Every))
	}
	return rateOf(length.Quo(r.LineRate.Rat(), length))
}

// valid allows a slip of up to a fiftieth of a line, which the front porch can take.
func (s Slip) valid() bool {
	const most = 1 << 20
	return 0 <= s.At && s.At < s.Every && s.Every < most && 0 < s.InLine && s.InLine < most &&
		max(s.Clocks, -s.Clocks) <= s.InLine/50
}
