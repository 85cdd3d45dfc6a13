package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive,staticcheck // avo is written to be read as assembly
	"github.com/mmcloughlin/avo/reg"
)

func vectorKernels() {
	fill()
	scale()
	addScaled()
	blend()
	limit()
}

func fill() {
	kernel("fillAVX2", "func(dst []float32, level float32)")
	dst, level := base("dst"), broadcast("level")
	forEach("loop", length("dst"), lanes, func(i reg.Register) { VMOVUPS(level, at(dst, i, floatSize)) })
	done()
}

func scale() {
	kernel("scaleAVX2", "func(dst, src []float32, gain, offset float32)")
	dst, src, gain, offset := base("dst"), base("src"), broadcast("gain"), broadcast("offset")
	forEach("loop", length("dst"), lanes, func(i reg.Register) {
		x := load(at(src, i, floatSize))
		VFMADD213PS(offset, gain, x)
		VMOVUPS(x, at(dst, i, floatSize))
	})
	done()
}

func addScaled() {
	kernel("addScaledAVX2", "func(dst, src []float32, gain float32)")
	dst, src, gain := base("dst"), base("src"), broadcast("gain")
	forEach("loop", length("dst"), lanes, func(i reg.Register) {
		x := load(at(src, i, floatSize))
		VFMADD213PS(at(dst, i, floatSize), gain, x)
		VMOVUPS(x, at(dst, i, floatSize))
	})
	done()
}

// blend takes four vectors at a time, so that each row's index and weight are
// fetched once for 32 samples.
func blend() {
	const (
		vectors = 4
		ahead   = 2 * 720 // the next row of a field, which another core has just read in
	)
	kernel("blendAVX2", "func(dst []float32, codes []byte, rows []int, weights []float32, offset float32)")
	dst, codes, rows, weights := base("dst"), base("codes"), base("rows"), base("weights")
	count, offset := length("rows"), broadcast("offset")
	forEach("loop", length("dst"), vectors*lanes, func(i reg.Register) {
		sums := make([]reg.VecVirtual, vectors)
		for v := range sums {
			sums[v] = YMM()
			VMOVAPS(offset, sums[v])
		}
		forEach("rows", count, 1, func(k reg.Register) {
			row, weight := GP64(), YMM()
			MOVQ(at(rows, k, 8), row)
			ADDQ(codes, row)
			PREFETCHT0(at(row, i, 1).Offset(ahead))
			VBROADCASTSS(at(weights, k, floatSize), weight)
			for v, sum := range sums {
				x := YMM()
				VPMOVZXBD(at(row, i, 1).Offset(v*lanes), x)
				VCVTDQ2PS(x, x)
				VFMADD231PS(x, weight, sum)
			}
		})
		for v, sum := range sums {
			VMOVUPS(sum, at(dst, i, floatSize).Offset(v*vectorSize))
		}
	})
	done()
}

func limit() {
	kernel("limitAVX2", "func(x []float32, low, high float32)")
	x, low, high := base("x"), broadcast("low"), broadcast("high")
	forEach("loop", length("x"), lanes, func(i reg.Register) {
		y := YMM()
		VMAXPS(at(x, i, floatSize), low, y)
		VMINPS(y, high, y)
		VMOVUPS(y, at(x, i, floatSize))
	})
	done()
}
