package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive,staticcheck // avo is written to be read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive,staticcheck // the same
	"github.com/mmcloughlin/avo/reg"
)

func rowKernels() {
	distance()
	pointwise("leastAVX2", func(a reg.VecVirtual, b, _ Mem) { VMINPS(b, a, a) })
	pointwise("productAVX2", func(a reg.VecVirtual, b, _ Mem) { VMULPS(b, a, a) })
	pointwise("shareAVX2", func(a reg.VecVirtual, b, _ Mem) {
		sum := YMM()
		VADDPS(b, a, sum)
		VDIVPS(sum, a, a)
	})
	pointwise("towardAVX2", func(a reg.VecVirtual, share, dst Mem) {
		from := load(dst)
		VSUBPS(from, a, a)
		VFMADD132PS(share, from, a)
	})
}

// pointwise makes a kernel that stores in dst what combine leaves in a.
func pointwise(name string, combine func(a reg.VecVirtual, b, dst Mem)) {
	kernel(name, "func(dst, a, b []float32)")
	dst, a, b := base("dst"), base("a"), base("b")
	forEach("loop", length("dst"), lanes, func(i reg.Register) {
		x := load(at(a, i, floatSize))
		combine(x, at(b, i, floatSize), at(dst, i, floatSize))
		VMOVUPS(x, at(dst, i, floatSize))
	})
	done()
}

func distance() {
	kernel("distanceAVX2", "func(dst, ax, ay, bx, by []float32, xx, xy, yx, yy float32)")
	dst, ax, ay, bx, by := base("dst"), base("ax"), base("ay"), base("bx"), base("by")
	xx, xy, yx, yy := broadcast("xx"), broadcast("xy"), broadcast("yx"), broadcast("yy")
	forEach("loop", length("dst"), lanes, func(i reg.Register) {
		x, y := load(at(ax, i, floatSize)), load(at(ay, i, floatSize))
		u, v := load(at(bx, i, floatSize)), load(at(by, i, floatSize))
		VFNMADD231PS(u, xx, x)
		VFNMADD231PS(v, xy, x)
		VFNMADD231PS(u, yx, y)
		VFNMADD231PS(v, yy, y)
		VMULPS(x, x, x)
		VFMADD231PS(y, y, x)
		VMOVUPS(x, at(dst, i, floatSize))
	})
	done()
}
