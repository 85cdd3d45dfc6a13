package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive,staticcheck // avo is written to be read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive,staticcheck // the same
	"github.com/mmcloughlin/avo/reg"
)

func carrierKernels() {
	mix("modulateAVX2", func(x, a, b Mem, sin, cos reg.VecVirtual) {
		sum := load(x)
		VFMADD231PS(a, sin, sum)
		VFMADD231PS(b, cos, sum)
		VMOVUPS(sum, x)
	})
	mix("demodulateAVX2", func(x, a, b Mem, sin, cos reg.VecVirtual) {
		in := load(x)
		VMULPS(in, sin, sin)
		VMULPS(in, cos, cos)
		VMOVUPS(sin, a)
		VMOVUPS(cos, b)
	})
	modulateFrequency()
}

// mix turns the tables of a carrier to its starting phase, and hands them to use.
func mix(name string, use func(x, a, b Mem, sin, cos reg.VecVirtual)) {
	kernel(name, "func(x, a, b, sin, cos []float32, sin0, cos0 float32)")
	x, a, b, sines, cosines := base("x"), base("a"), base("b"), base("sin"), base("cos")
	sin0, cos0 := broadcast("sin0"), broadcast("cos0")
	forEach("loop", length("x"), lanes, func(i reg.Register) {
		s, c, sin, cos := load(at(sines, i, floatSize)), load(at(cosines, i, floatSize)), YMM(), YMM()
		VMULPS(sin0, c, sin)
		VFMADD231PS(cos0, s, sin)
		VMULPS(cos0, c, cos)
		VFNMADD231PS(sin0, s, cos)
		use(at(x, i, floatSize), at(a, i, floatSize), at(b, i, floatSize), sin, cos)
	})
	done()
}

// constant returns a vector with the same bits in every lane.
func constant(bits uint32) reg.VecVirtual {
	word, y := GP32(), YMM()
	MOVL(U32(bits), word)
	VMOVD(word, y.AsX())
	VPBROADCASTD(y.AsX(), y)
	return y
}

func number(x float64) reg.VecVirtual { return constant(math.Float32bits(float32(x))) }

// modulateFrequency keeps its phase in 2⁻³² of a cycle, which wraps by itself.
func modulateFrequency() {
	kernel("modulateFrequencyAVX2", "func(dst, frequency []float32, phase uint32) (end uint32)")
	dst, frequency, phase := base("dst"), base("frequency"), broadcast("phase")
	cycle, lastLane, sine := number(1<<32), constant(lanes-1), newSine()
	forEach("loop", length("dst"), lanes, func(i reg.Register) {
		steps, sums, shifted := YMM(), YMM(), YMM()
		VMULPS(at(frequency, i, floatSize), cycle, steps)
		VCVTTPS2DQ(steps, steps)

		Comment("The running sum: within each half, and then across them.")
		VPSLLDQ(U8(4), steps, shifted)
		VPADDD(shifted, steps, sums)
		VPSLLDQ(U8(8), sums, shifted)
		VPADDD(shifted, sums, sums)
		VPSHUFD(U8(0xff), sums, shifted)
		VPERM2I128(U8(0x08), shifted, shifted, shifted)
		VPADDD(shifted, sums, sums)

		VPERMD(sums, lastLane, shifted)
		VPSUBD(steps, sums, sums)
		VPADDD(phase, sums, sums)
		VPADDD(shifted, phase, phase)
		VMOVUPS(sine(sums), at(dst, i, floatSize))
	})
	end := GP32()
	VMOVD(phase.AsX(), end)
	Store(end, ReturnIndex(0))
	done()
}

// newSine returns a function that emits the sine of a phase. It folds the phase
// into a quarter of a cycle either way, where six terms of Taylor's series are exact to 10⁻⁷.
func newSine() func(phase reg.VecVirtual) reg.VecVirtual {
	const terms = 6
	radians, quarter := number(2*math.Pi/(1<<32)), constant(1<<30)
	var series []reg.VecVirtual
	for k, term := 0, 1.0; k < terms; k++ {
		series, term = append(series, number(term)), -term/float64((2*k+2)*(2*k+3))
	}
	return func(x reg.VecVirtual) reg.VecVirtual {
		VPADDD(quarter, x, x)
		VPABSD(x, x)
		VPSUBD(quarter, x, x)
		VCVTDQ2PS(x, x)
		VMULPS(radians, x, x)
		square, sum := YMM(), YMM()
		VMULPS(x, x, square)
		VMOVAPS(series[terms-1], sum)
		for k := terms - 2; k >= 0; k-- {
			VFMADD213PS(series[k], square, sum)
		}
		VMULPS(x, sum, sum)
		return sum
	}
}
