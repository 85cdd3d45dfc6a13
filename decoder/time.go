package decoder

import "github.com/cvbsgen/cvbsgen/standard"

// Span returns when the latest frame begins and ends, in time since the start of
// the signal. Sound can be kept in step by it, whatever has been skipped.
func (d *Decoder) Span() (from, to standard.Seconds) {
	at := d.receiver.Time(&d.last)
	return at - standard.Seconds(d.last.Number-1)*d.last.Period, at + standard.Seconds(d.Standard().Raster.Lines-d.last.Number+1)*d.last.Period
}
