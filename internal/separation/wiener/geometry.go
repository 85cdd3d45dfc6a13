// Package wiener separates the chroma of PAL and NTSC from luma in the spectrum of eight fields.
//
// The picture is cut into tiles of 32 pixels, 16 rows and 8 fields, which overlap by half
// each way, and each tile is transformed. A bin then holds some luma L and some chroma C,
// and the least error comes of keeping C/(C + L) of it for chroma: Wiener's gain. The two
// powers are not known, but chroma has much the same power in the bin that mirrors this
// one about the carrier, and luma seldom has (Easterbrook, GB 2365247). A small network,
// fitted to photographs, estimates the gains from the powers of the two at every temporal frequency.
//
// Time has no window before the transform. Eight fields are a whole colour sequence, so the luma and
// the chroma of a still picture fall in different bins, and the filter becomes a frame comb.
package wiener

import (
	"math"

	"github.com/cvbsgen/cvbsgen/internal/separation/lanes"
	"github.com/cvbsgen/cvbsgen/standard"
)

// The size of a tile, and the number of its bins across and down.
const (
	tileWidth = 32
	tileLines = 8 // of each field
	// Fields is the length of a tile in time, and so the fewest fields that can be separated.
	Fields = 8

	binsAcross = tileWidth / 2
	binsDown   = tileLines
	// firstBin leaves the lowest to luma. It has the level of the tile, and next to no chroma.
	firstBin = 1
)

// A line is filtered as one row of tiles. It has Width samples, and begins Margin before the picture.
const (
	Width  = (lanes.Count + 1) * tileWidth / 2
	Margin = tileWidth
)

// Geometry says where luma and chroma fall in the spectrum. Each needs a network of its own.
type Geometry struct {
	Lines      int32   // in a frame
	VSwitch    int32   // lines after which V has the same sign
	LineCycles float32 // of the subcarrier
	Carrier    float32 // in cycles a pixel
}

// GeometryOf returns a standard's geometry. ok is false if the filter cannot work on it.
func GeometryOf(std standard.Standard) (g Geometry, ok bool) {
	r := std.Raster
	if std.QAM == nil || len(r.Fields) != 2 || r.Grid.Width > Width-2*Margin {
		return g, false
	}
	carrier := std.QAM.Subcarrier.Frequency.Hertz()
	return Geometry{
		Lines: int32(r.Lines), VSwitch: int32(len(std.QAM.VSwitch)),
		LineCycles: float32(carrier / r.LineRate.Hertz()), Carrier: float32(carrier / r.Grid.Clock.Hertz()),
	}, true
}

// Like reports whether two geometries can share a network.
func (g Geometry) Like(other Geometry) bool {
	const cycles = 0.005 // in a frame, or in a tile
	return g.Lines == other.Lines && g.VSwitch == other.VSwitch &&
		math.Abs(float64(g.LineCycles-other.LineCycles))*float64(g.Lines) < 10*cycles &&
		math.Abs(float64(g.Carrier-other.Carrier))*tileWidth < cycles
}

// mirror returns the bin across that lies as far from the carrier as k, on the other side. Bin k is
// at k + ½ cycles in a tile, and BT.601 puts both subcarriers on a bin: 4.43 MHz is at 10.51 and
// 3.58 MHz at 8.48. A bin whose mirror would be beyond half the clock is given itself.
func (g Geometry) mirror(k int) int {
	m := int(math.Round(2*tileWidth*float64(g.Carrier))) - 1 - k
	if m < firstBin || m >= binsAcross {
		return k
	}
	return m
}
