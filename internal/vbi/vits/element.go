package vits

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// shape adds itself, times a level, to samples whose times count from 0H.
type shape func(dst []float32, t dsp.Timebase, level float64)

// element is a part of a line: a level of luma, and the amplitude of a subcarrier.
type element struct {
	shape        shape
	luma, chroma standard.Volts
	phase        standard.Degrees
}

// Line is one test line.
type Line []element

// AddLuma adds the line's luma, in volts.
func (l Line) AddLuma(dst []float32, t dsp.Timebase) {
	for _, e := range l {
		if e.luma != 0 {
			e.shape(dst, t, float64(e.luma))
		}
	}
}

// AddChroma adds the amplitudes of the subcarrier's sine and cosine, in volts.
func (l Line) AddChroma(u, v []float32, t dsp.Timebase) {
	for _, e := range l {
		if sin, cos := math.Sincos(e.phase.Radians()); e.chroma != 0 {
			e.shape(u, t, float64(e.chroma)*cos)
			e.shape(v, t, float64(e.chroma)*sin)
		}
	}
}

func gate(from, to standard.Seconds, edge dsp.Edge) shape {
	return func(dst []float32, t dsp.Timebase, level float64) {
		edge.Add(dst, t, float64(from), float64(to), float32(level))
	}
}

// sineSquared is a pulse with the given half-amplitude duration.
func sineSquared(at, duration standard.Seconds) shape {
	return func(dst []float32, t dsp.Timebase, level float64) {
		dst, t = t.Window(dst, float64(at-duration), float64(at+duration))
		for i := range dst {
			dst[i] += float32(level * (1 + math.Cos(math.Pi*(t.At(i)-float64(at))/float64(duration))) / 2)
		}
	}
}

// packet is whole cycles of a sine wave, from phase 0.
func packet(from standard.Seconds, frequency standard.Hertz, cycles int) shape {
	const rise = 300e-9 // J.63 Annex II, Table III
	edge, length := dsp.SineSquaredEdge(rise), float64(cycles)/float64(frequency)
	return func(dst []float32, t dsp.Timebase, level float64) {
		t.Start -= float64(from)
		dst, t = t.Window(dst, -edge.Reach(), length+edge.Reach())
		for i := range dst {
			since := t.At(i)
			envelope := edge.At(since) - edge.At(since-length)
			dst[i] += float32(level*math.Sin(2*math.Pi*float64(frequency)*since)) * envelope
		}
	}
}
