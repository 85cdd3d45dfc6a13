package decoder

import (
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
)

// cutDetector compares thumbnails of successive fields.
type cutDetector struct {
	latest, before []float32
	columns        []float32
	// changes holds the mean square differences of the last few fields, apart
	// from cuts. There are enough of them for film's cadence to show.
	changes [5]float64
}

// check reports whether a field is of another scene than the one before. It is if the picture
// has changed much more than it has been changing, or so much that the two have little in common.
func (d *cutDetector) check(scans []scan) bool {
	const (
		slight    = 0.015 * 0.015 // volts²
		sudden    = 10            // times the recent changes
		unrelated = 0.25          // of the variance of the two pictures
	)
	d.latest, d.before = d.thumbnail(d.before[:0], scans), d.latest
	if len(d.before) == 0 {
		return false
	}
	_, detail := dsp.Moments(d.latest)
	_, earlier := dsp.Moments(d.before)
	dsp.AddScaled(d.before, d.latest, -1)
	shift, variance := dsp.Moments(d.before)
	change, recent := shift*shift+variance, slices.Max(d.changes[:])
	isSudden := recent > 0 && change > sudden*recent
	copy(d.changes[1:], d.changes[:])
	d.changes[0] = change
	return change > slight && (isSudden || variance > unrelated*(detail+earlier))
}

// thumbnail appends the means of blocks. They are too large for interlace or the subcarrier to show.
func (d *cutDetector) thumbnail(dst []float32, scans []scan) []float32 {
	const width, lines = 48, 16
	d.columns = slices.Grow(d.columns[:0], len(scans[0].composite))[:len(scans[0].composite)-leftMargin-rightMargin]
	for block := range slices.Chunk(scans[1:len(scans)-1], lines) {
		clear(d.columns)
		for i := range block {
			dsp.AddScaled(d.columns, block[i].composite[leftMargin:], 1/float32(len(block)))
		}
		for columns := range slices.Chunk(d.columns, width) {
			level, _ := dsp.Moments(columns)
			dst = append(dst, float32(level))
		}
	}
	return dst
}
