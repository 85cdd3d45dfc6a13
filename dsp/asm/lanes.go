package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive,staticcheck // avo is written to be read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive,staticcheck // the same
	"github.com/mmcloughlin/avo/reg"
)

// A lanes.Vector fills so many registers.
const (
	registers = 6
	entrySize = registers * vectorSize
)

// The bits of a float32 as its logarithm, as in package lanes.
const (
	octave  = 1 << 23
	bitsOf1 = 127 * octave
)

func lanesKernels() {
	affine()
	accumulate()
	logPower()
	weigh()
	rowKernels()
}

const productParameters = "dst, src *float32, dstStride, srcStride, columns int, weights []float32"

func affine() {
	kernel("affineAVX2", "func("+productParameters+", bias []float32, floor float32)")
	bias := base("bias")
	product(func(sums []reg.VecVirtual, _ Mem) {
		for _, sum := range sums {
			VBROADCASTSS(Mem{Base: bias}, sum)
		}
		ADDQ(U8(floatSize), bias)
	}, func(sums []reg.VecVirtual) {
		floor := broadcast("floor")
		for _, sum := range sums {
			VMAXPS(floor, sum, sum)
		}
	})
}

func accumulate() {
	kernel("accumulateAVX2", "func("+productParameters+")")
	product(func(sums []reg.VecVirtual, row Mem) {
		for v, sum := range sums {
			VMOVUPS(row.Offset(v*vectorSize), sum)
		}
	}, func([]reg.VecVirtual) {})
}

// product multiplies by a matrix two rows at a time. Their twelve sums stay in registers,
// where begin sets those of a row going and end has the last word.
func product(begin func(sums []reg.VecVirtual, row Mem), end func(sums []reg.VecVirtual)) {
	dst, src, columns := scalar("dst"), scalar("src"), scalar("columns")
	dstStep, srcStep := scalar("dstStride"), scalar("srcStride")
	IMUL3Q(U32(entrySize), dstStep, dstStep)
	IMUL3Q(U32(entrySize), srcStep, srcStep)
	weights, last := base("weights"), length("weights")
	LEAQ(at(weights, last, floatSize), last)

	Label("rows")
	rows := [2]Mem{{Base: dst}, at(dst, dstStep, 1)}
	var sums [2][]reg.VecVirtual
	for r, row := range rows {
		for range registers {
			sums[r] = append(sums[r], YMM())
		}
		begin(sums[r], row)
	}
	entry, lowerWeights := GP64(), GP64()
	MOVQ(src, entry)
	LEAQ(at(weights, columns, floatSize), lowerWeights)
	forEach("columns", columns, 1, func(k reg.Register) {
		upper, lower := YMM(), YMM()
		VBROADCASTSS(at(weights, k, floatSize), upper)
		VBROADCASTSS(at(lowerWeights, k, floatSize), lower)
		for v := range registers {
			x := load(Mem{Base: entry, Disp: v * vectorSize})
			VFMADD231PS(x, upper, sums[0][v])
			VFMADD231PS(x, lower, sums[1][v])
		}
		ADDQ(srcStep, entry)
	})
	for r, row := range rows {
		end(sums[r])
		for v, sum := range sums[r] {
			VMOVUPS(sum, row.Offset(v*vectorSize))
		}
	}
	LEAQ(at(dst, dstStep, 2), dst)
	LEAQ(at(lowerWeights, columns, floatSize), weights)
	CMPQ(weights, last)
	JB(LabelRef("rows"))
	done()
}

func logPower() {
	kernel("logPowerAVX2", "func(dst, re, im *float32, n int, floor float32)")
	dst, re, im, floor := scalar("dst"), scalar("re"), scalar("im"), broadcast("floor")
	one, perOctave := constant(bitsOf1), number(1.0/octave)
	forEach("loop", scalar("n"), lanes, func(i reg.Register) {
		x, y := load(at(re, i, floatSize)), load(at(im, i, floatSize))
		VFMADD213PS(floor, x, x)
		VFMADD231PS(y, y, x)
		VPSUBD(one, x, x)
		VCVTDQ2PS(x, x)
		VMULPS(perOctave, x, x)
		VMOVUPS(x, at(dst, i, floatSize))
	})
	done()
}

func weigh() {
	const farthest = 30
	kernel("weighAVX2", "func(re, im, x *float32, n int)")
	parts, x := []reg.Register{scalar("re"), scalar("im")}, scalar("x")
	low, high := number(-farthest), number(farthest)
	one, perOctave := constant(bitsOf1), number(octave)
	forEach("loop", scalar("n"), lanes, func(i reg.Register) {
		gain := YMM()
		VMAXPS(at(x, i, floatSize), low, gain)
		VMINPS(high, gain, gain)
		VMULPS(perOctave, gain, gain)
		VCVTTPS2DQ(gain, gain)
		VPADDD(one, gain, gain)
		VADDPS(one, gain, gain)
		VDIVPS(gain, one, gain)
		for _, part := range parts {
			y := YMM()
			VMULPS(at(part, i, floatSize), gain, y)
			VMOVUPS(y, at(part, i, floatSize))
		}
	})
	done()
}

func scalar(param string) reg.Register { return Load(Param(param), GP64()) }
