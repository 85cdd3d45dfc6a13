package dsp

import (
	"encoding/binary"
	"math"
)

// Quantiser turns samples into little-endian codes of one or two bytes: the
// whole number nearest to Gain·x + Offset, clipped to the range from Low to High.
type Quantiser struct {
	Bytes        int
	Gain, Offset float32
	Low, High    float32
}

// Quantise returns the number of samples that it had to clip.
func (q Quantiser) Quantise(dst []byte, src []float32) (clipped int) {
	if q.Bytes != 1 && q.Bytes != 2 {
		return 0
	}
	src = src[:min(len(src), len(dst)/q.Bytes)]
	n, clipped := quantiseFast(dst, src, q)
	return clipped + q.quantise(dst[n*q.Bytes:], src[n:])
}

func (q Quantiser) quantise(dst []byte, src []float32) (clipped int) {
	// Adding this leaves the nearest whole number in the low bits of a float32.
	const rounder = 3 << 22
	low, high := math.Float32bits(q.Low+rounder), math.Float32bits(q.High+rounder)
	for i, x := range src {
		level := float32(q.Gain*x + q.Offset)
		code := math.Float32bits(level + rounder)
		if code-low > high-low {
			clipped++
			code = low
			if level > q.Low {
				code = high
			}
		}
		if q.Bytes == 2 {
			binary.LittleEndian.PutUint16(dst[2*i:], uint16(code))
		} else {
			dst[i] = byte(code)
		}
	}
	return clipped
}

// FromInt16 sets dst to gain·code + offset, for the little-endian codes in src.
func FromInt16(dst []float32, src []byte, gain, offset float32) {
	dst = dst[:min(len(dst), len(src)/2)]
	n := fromInt16Fast(dst, src, gain, offset)
	fromInt16(dst[n:], src[2*n:], gain, offset)
}

func fromInt16(dst []float32, src []byte, gain, offset float32) {
	for i := range dst {
		dst[i] = gain*float32(int16(binary.LittleEndian.Uint16(src[2*i:]))) + offset
	}
}

// Blend sets dst to offset plus a weighted sum of rows of 8-bit codes. rows holds
// the index in codes at which each begins. It does nothing if one lies beyond codes.
func Blend(dst []float32, codes []byte, rows []int, weights []float32, offset float32) {
	rows = rows[:min(len(rows), len(weights))]
	for _, row := range rows {
		if row < 0 || row > len(codes)-len(dst) {
			return
		}
	}
	if blendFast(dst, codes, rows, weights, offset) == 0 {
		blend(dst, codes, rows, weights, offset)
	}
}

// byteValues is quicker to look up than a byte is to convert.
var byteValues = func() (values [256]float32) {
	for i := range values {
		values[i] = float32(i)
	}
	return values
}()

// blend takes three rows in a pass where it can.
func blend(dst []float32, codes []byte, rows []int, weights []float32, offset float32) {
	fill(dst, offset)
	for ; len(rows) >= 3; rows, weights = rows[3:], weights[3:] {
		a, b, c := codes[rows[0]:][:len(dst)], codes[rows[1]:][:len(dst)], codes[rows[2]:][:len(dst)]
		wa, wb, wc := weights[0], weights[1], weights[2]
		for i := range dst {
			dst[i] += wa*byteValues[a[i]] + wb*byteValues[b[i]] + wc*byteValues[c[i]]
		}
	}
	for k, row := range rows {
		weight := weights[k]
		for i, code := range codes[row:][:len(dst)] {
			dst[i] += weight * byteValues[code]
		}
	}
}
