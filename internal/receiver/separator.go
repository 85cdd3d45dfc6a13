package receiver

import (
	"errors"

	"github.com/cvbsgen/cvbsgen/internal/receiver/narrowband"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// separator finds the lines of a signal: [tvsync.Separator] or [narrowband.Separator].
type separator interface {
	Next() (tvsync.Received, error)
	Raster() standard.Raster
	Length() int64
}

// soundRates is the sample rate below which only narrowband rasters are looked for.
const soundRates = 1 * standard.Megahertz

func newSeparator(signal tvsync.Reader, rate standard.Rate, given *standard.Standard, framing narrowband.Framing, rasters []standard.Raster) (s separator, err error) {
	switch {
	case given == nil && rate.Hertz() < soundRates, given != nil && given.Raster.SyncWidth == 0:
		s, err = narrowband.NewSeparator(signal, rate, framing, rasters...)
	case given != nil && given.Raster.Narrowband():
		// Pulses that are too poor to follow must not pass for a raster without any.
		s, err = narrowband.NewSeparator(signal, rate, framing, given.Raster)
	default:
		s, err = tvsync.NewSeparator(signal, rate, rasters...)
	}
	if err == nil && framing != (narrowband.Framing{}) && s.Raster().SyncWidth > 0 {
		err = errors.New("it has sync, which settles its framing and polarity; leave out the shift and the inversion")
	}
	return s, err
}
