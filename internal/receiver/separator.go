package receiver

import (
	"errors"

	"github.com/cvbsgen/cvbsgen/internal/receiver/narrowband"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// separator finds the lines of a signal: [wideband] or [narrowband.Separator].
type separator interface {
	Next() (tvsync.Received, error)
	Raster() standard.Raster
	Length() int64
	// Sag returns what the clamp took from each sample of the latest line, beyond
	// its Blanking.
	Sag() []float32
}

// wideband is the separator for ordinary rasters. Its clamp takes one level from
// a whole line, so there is no sag.
type wideband struct{ *tvsync.Separator }

func (wideband) Sag() []float32 { return nil }

// soundRates is the sample rate below which only narrowband rasters are looked for.
const soundRates = 1 * standard.Megahertz

func newSeparator(
	signal tvsync.Reader, rate standard.Rate, opts Options, rasters []standard.Raster,
) (s separator, err error) {
	given, framing := opts.Standard, opts.Framing
	switch {
	case given == nil && rate.Hertz() < soundRates, given != nil && given.Raster.SyncWidth == 0:
		s, err = narrowband.NewSeparator(signal, rate, framing, rasters...)
	case given != nil && given.Raster.Narrowband():
		// Pulses that are too poor to follow must not pass for a raster without any.
		s, err = narrowband.NewSeparator(signal, rate, framing, given.Raster)
	default:
		var w wideband
		w.Separator, err = tvsync.NewSeparator(signal, rate, rasters...)
		s = w
	}
	if err == nil && framing != (narrowband.Framing{}) && s.Raster().SyncWidth > 0 {
		err = errors.New("it has sync, which settles its framing and polarity; leave out the shift and the inversion")
	}
	return s, err
}
