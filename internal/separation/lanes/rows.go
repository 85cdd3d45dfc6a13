package lanes

// These kernels work along a line, on as many samples as dst has. dst may be one of the operands.

// Distance sets dst to the square of the distance between the points a and m·b. The matrix is given row by row.
func Distance(dst []float32, a, b [2][]float32, m [4]float32) {
	n := len(dst)
	a, b = [2][]float32{a[0][:n], a[1][:n]}, [2][]float32{b[0][:n], b[1][:n]}
	distance(dst, a, b, m, distanceFast(dst, a, b, &m))
}

func distance(dst []float32, a, b [2][]float32, m [4]float32, from int) {
	for i := from; i < len(dst); i++ {
		x, y := a[0][i]-m[0]*b[0][i]-m[1]*b[1][i], a[1][i]-m[2]*b[0][i]-m[3]*b[1][i]
		dst[i] = x*x + y*y
	}
}

// Least sets dst to the lesser of a and b.
func Least(dst, a, b []float32) {
	n := leastFast(dst, a[:len(dst)], b[:len(dst)])
	least(dst[n:], a[n:], b[n:])
}

func least(dst, a, b []float32) {
	for i := range dst {
		dst[i] = min(a[i], b[i])
	}
}

// Product sets dst to a·b.
func Product(dst, a, b []float32) {
	n := productFast(dst, a[:len(dst)], b[:len(dst)])
	product(dst[n:], a[n:], b[n:])
}

func product(dst, a, b []float32) {
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

// Share sets dst to a/(a + b).
func Share(dst, a, b []float32) {
	n := shareFast(dst, a[:len(dst)], b[:len(dst)])
	share(dst[n:], a[n:], b[n:])
}

func share(dst, a, b []float32) {
	for i := range dst {
		dst[i] = a[i] / (a[i] + b[i])
	}
}

// Toward moves dst a share of the way to a.
func Toward(dst, a, share []float32) {
	n := towardFast(dst, a[:len(dst)], share[:len(dst)])
	toward(dst[n:], a[n:], share[n:])
}

func toward(dst, a, share []float32) {
	for i := range dst {
		dst[i] += share[i] * (a[i] - dst[i])
	}
}
