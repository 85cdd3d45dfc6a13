package pcm

import (
	"encoding/binary"
	"math"
	"slices"
	"sync/atomic"

	"github.com/cvbsgen/cvbsgen/dsp"
)

// Packer turns volts into bytes. An overload saturates and is counted. Several
// goroutines may use one at once.
type Packer struct {
	clipped atomic.Int64

	kind      Type
	scales    []Scale
	low, high float64
}

// NewPacker returns a packer for interleaved channels, one for each scale.
func NewPacker(t Type, l Levels, scales ...Scale) *Packer {
	if len(slices.Compact(slices.Clone(scales))) == 1 {
		scales = scales[:1] // as for I and Q, which the vector kernel can then take together
	}
	p := &Packer{kind: t, scales: scales}
	p.low, p.high = l.limits(t)
	return p
}

// Size returns the bytes in a sample.
func (p *Packer) Size() int { return p.kind.Bytes }

// Clipped returns the number of samples that have saturated.
func (p *Packer) Clipped() int64 { return p.clipped.Load() }

// Append appends the codes of volts.
func (p *Packer) Append(dst []byte, volts []float32) []byte {
	start, size := len(dst), len(volts)*p.Size()
	dst = slices.Grow(dst, size)[:start+size]
	p.Pack(dst[start:], volts)
	return dst
}

// Pack writes the codes of volts, which begins with the first channel.
func (p *Packer) Pack(dst []byte, volts []float32) {
	var clipped int
	for channel, s := range p.scales[:min(len(p.scales), len(volts))] {
		out := dst[channel*p.Size():]
		switch {
		case len(p.scales) == 1 && p.Size() <= 2:
			q := dsp.Quantiser{
				Bytes: p.Size(), Gain: float32(s.CodesPerVolt), Offset: float32(s.ZeroCode),
				Low: float32(p.low), High: float32(p.high),
			}
			clipped += q.Quantise(out, volts)
		case p.kind.Float:
			clipped += p.packFloats(out, volts[channel:], s)
		default:
			clipped += p.packIntegers(out, volts[channel:], s)
		}
	}
	if clipped > 0 {
		p.clipped.Add(int64(clipped))
	}
}

func (p *Packer) packFloats(dst []byte, volts []float32, s Scale) (clipped int) {
	const rounding = 1e-6 // of a level that is meant to lie on the limit
	for i := 0; i < len(volts); i += len(p.scales) {
		code := s.ZeroCode + s.CodesPerVolt*float64(volts[i])
		if code < p.low-rounding || code > p.high+rounding {
			clipped++
		}
		binary.LittleEndian.PutUint32(dst[4*i:], math.Float32bits(float32(min(max(code, p.low), p.high))))
	}
	return clipped
}

// packIntegers counts codes from the lowest, so that truncation can round them.
func (p *Packer) packIntegers(dst []byte, volts []float32, s Scale) (clipped int) {
	offset, span, lowest := s.ZeroCode-p.low+0.5, p.high-p.low, int64(p.low)
	// Volts come as float32, which is coarser than a 24- or 32-bit code.
	slack := span * 1e-6
	for i, stride, size := 0, len(p.scales), p.kind.Bytes; i < len(volts); i += stride {
		x := offset + s.CodesPerVolt*float64(volts[i])
		if x < 0 || x >= span+1 {
			if x < -slack || x >= span+1+slack {
				clipped++
			}
			x = min(max(x, 0), span)
		}
		code := lowest + int64(x)
		switch size {
		case 2:
			binary.LittleEndian.PutUint16(dst[2*i:], uint16(code))
		case 1:
			dst[i] = byte(code)
		case 3:
			dst[3*i], dst[3*i+1], dst[3*i+2] = byte(code), byte(code>>8), byte(code>>16)
		default:
			binary.LittleEndian.PutUint32(dst[4*i:], uint32(code))
		}
	}
	return clipped
}
