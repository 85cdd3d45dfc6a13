package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive,staticcheck // avo is written to be read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive,staticcheck // the same
	"github.com/mmcloughlin/avo/reg"
)

// phases is as in package dsp, whose tests would show a difference.
const phases = 1000

func resampleKernels() {
	for _, taps := range []int{8, 16, 24, 32, 0} {
		resample(taps, 1)
	}
	for _, taps := range []int{8, 16} {
		resample(taps, 2)
	}
	convolve()
}

// resample takes a scalar product for each of eight outputs, and then adds up
// their lanes together. With two planes, both share the weights and the
// arithmetic of the position. Taps of 0 is any number.
func resample(taps, planes int) {
	name, signature := fmt.Sprint("resample", taps), "dst, src"
	dstNames, srcNames := []string{"dst"}, []string{"src"}
	if taps == 0 {
		name = "resampleAny"
	}
	if planes == 2 {
		name, signature = name+"Pair", "dst, dst2, src, src2"
		dstNames, srcNames = append(dstNames, "dst2"), append(srcNames, "src2")
	}
	kernel(name+"AVX2", "func("+signature+", weights []float32, taps int, position, step int64)")
	p := products{
		taps:     taps,
		weights:  base("weights"),
		position: Load(Param("position"), GP64()),
		step:     Load(Param("step"), GP64()),
	}
	if taps == 0 {
		p.bytes = Load(Param("taps"), GP64())
		SHLQ(U8(2), p.bytes)
	}
	var dst []reg.Register
	for i := range planes {
		dst, p.src = append(dst, base(dstNames[i])), append(p.src, base(srcNames[i]))
	}
	forEach("loop", length("dst"), lanes, func(i reg.Register) {
		for plane, sum := range p.sums(lanes) {
			VMOVUPS(sum, at(dst[plane], i, floatSize))
		}
	})
	done()
}

type products struct {
	taps                           int
	weights, position, step, bytes reg.Register
	src                            []reg.Register
	labels                         int
}

// sums returns, for each plane, a vector in which the next n outputs have each
// been reduced to 8/n lanes.
func (p *products) sums(n int) []reg.VecVirtual {
	if n == 1 {
		return p.next()
	}
	first, second := p.sums(n/2), p.sums(n/2)
	for plane, a := range first {
		b, other := second[plane], YMM()
		switch n {
		case 2:
			VUNPCKLPS(b, a, other)
			VUNPCKHPS(b, a, a)
		case 4:
			VSHUFPS(U8(0x4e), b, a, other)
			VBLENDPS(U8(0xcc), b, a, a)
		default:
			VPERM2F128(U8(0x21), b, a, other)
			VBLENDPS(U8(0xf0), b, a, a)
		}
		VADDPS(other, a, a)
	}
	return first
}

// next returns the products for one output, and steps the position.
func (p *products) next() (sums []reg.VecVirtual) {
	first, offset := GP64(), GP64()
	MOVQ(p.position, first)
	SHRQ(U8(32), first)
	MOVL(p.position.(reg.GP).As32(), offset.As32())
	IMUL3Q(U32(phases), offset, offset)
	SHRQ(U8(32), offset)
	ADDQ(p.step, p.position)
	if p.taps == 0 {
		return p.loop(first, offset)
	}
	IMUL3Q(U32(p.taps*floatSize), offset, offset)
	for tap := 0; tap < p.taps; tap += lanes {
		weights := load(at(p.weights, offset, 1).Offset(tap * floatSize))
		for plane, src := range p.src {
			from := at(src, first, floatSize).Offset(tap * floatSize)
			if tap == 0 {
				sums = append(sums, YMM())
				VMULPS(from, weights, sums[plane])
			} else {
				VFMADD231PS(from, weights, sums[plane])
			}
		}
	}
	return sums
}

func (p *products) loop(first, offset reg.Register) []reg.VecVirtual {
	IMULQ(p.bytes, offset)
	ADDQ(p.weights, offset)
	LEAQ(at(p.src[0], first, floatSize), first)
	sum := YMM()
	VXORPS(sum, sum, sum)
	p.labels++
	forEach(fmt.Sprint("taps", p.labels), p.bytes, vectorSize, func(i reg.Register) {
		VFMADD231PS(at(first, i, 1), load(at(offset, i, 1)), sum)
	})
	return []reg.VecVirtual{sum}
}

// convolve is a filter at the input's own rate. It takes four vectors of output
// at a time, so that each weight is fetched once for 32 samples.
func convolve() {
	const vectors = 4
	kernel("convolveAVX2", "func(dst, src, weights []float32)")
	dst, src, weights, taps := base("dst"), base("src"), base("weights"), length("weights")
	forEach("loop", length("dst"), vectors*lanes, func(i reg.Register) {
		from, sums := GP64(), make([]reg.VecVirtual, vectors)
		LEAQ(at(src, i, floatSize), from)
		for v := range sums {
			sums[v] = YMM()
			VXORPS(sums[v], sums[v], sums[v])
		}
		forEach("taps", taps, 1, func(k reg.Register) {
			weight := YMM()
			VBROADCASTSS(at(weights, k, floatSize), weight)
			for v, sum := range sums {
				VFMADD231PS(at(from, k, floatSize).Offset(v*vectorSize), weight, sum)
			}
		})
		for v, sum := range sums {
			VMOVUPS(sum, at(dst, i, floatSize).Offset(v*vectorSize))
		}
	})
	done()
}
