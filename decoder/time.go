package decoder

import "github.com/cvbsgen/cvbsgen/standard"

// Span returns when the latest frame begins and ends, in time since the start of
// the signal. Sound can be kept in step by it, whatever has been skipped.
func (d *Decoder) Span() (from, to standard.Seconds) {
	at, period := d.receiver.Time(&d.last), d.last.Period
	before := d.last.Number - 1
	rest := d.Standard().Raster.Lines - before
	return at - standard.Seconds(before)*period, at + standard.Seconds(rest)*period
}
