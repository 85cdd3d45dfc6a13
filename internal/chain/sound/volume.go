package sound

import (
	"math"
	"sync/atomic"
)

// Decibels is a change of level.
type Decibels float64

// Volume is a source made louder or softer.
type Volume struct {
	source  Source
	gain    float32
	clipped atomic.Int64
}

// NewVolume returns a source that saturates at full scale.
func NewVolume(source Source, change Decibels) *Volume {
	return &Volume{source: source, gain: float32(math.Pow(10, float64(change)/20))}
}

// ReadAt implements Source.
func (v *Volume) ReadAt(dst []float32, first int64) error {
	err := v.source.ReadAt(dst, first)
	for i, x := range dst {
		dst[i] = min(max(x*v.gain, -1), 1)
		if max(x, -x)*v.gain > 1 {
			v.clipped.Add(1)
		}
	}
	return err
}

// Clipped returns the number of samples that were beyond full scale.
func (v *Volume) Clipped() int64 { return v.clipped.Load() }
