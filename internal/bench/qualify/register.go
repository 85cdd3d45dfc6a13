package qualify

// register makes a rough placement exact, and returns the misfit there. An error of 0.01 pixel would limit the
// zone plate to 46 dB. It looks for what a sampling grid can do, and has no term for one row, nor for chroma alone.
func register(truth, decoded plane, rough placement, interlaced bool) (placement, float64) {
	exact, misfit := fitPlacement(truth, decoded, rough, interlaced)
	// An echo or jitter can pass for a slant, but undoing that gains next to nothing.
	const worthwhile, nearlyWhole = 0.98, 0.05 // 0.1 dB, and pixels
	plain := exact
	plain.x = lattice{axis: rough.x.snapped(truth.width, nearlyWhole)}
	if squaredError(truth, decoded, exact) < worthwhile*squaredError(truth, decoded, plain) {
		return exact, misfit
	}
	return plain, misfit
}

// squaredError compares a placed picture with the true one, inside the margin.
func squaredError(truth, decoded plane, p placement) (sum float64) {
	got := newPlaneWarp(p).apply(decoded, truth)
	left, top := int(margin*float64(truth.width)), int(margin*float64(truth.height))
	for y := top; y < truth.height-top; y++ {
		row := got.row(y)[left:]
		for x, v := range truth.row(y)[left : truth.width-left] {
			sum += float64((v - row[x]) * (v - row[x]))
		}
	}
	return sum
}

// fitPlacement places the fields, and then fits along the rows, down the columns and along the rows again.
func fitPlacement(truth, decoded plane, p placement, interlaced bool) (placement, float64) {
	terms := slantedTerms
	if interlaced && p.y.whole() {
		terms = staggeredTerms
		p.y, p.fieldDrop = placeFields(truth, decoded, p.y)
	}
	fitAcross := func(p placement) (_ placement, misfit float64) {
		p.x, misfit = fitLattice(truth, newPlaneWarp(p).columns(decoded, truth.height), p.x, terms)
		return p, misfit
	}
	p, misfit := fitAcross(p)
	if p.fieldDrop != 0 {
		return p, misfit
	}
	// Rows are lines, so it takes a far better fit to show that they lie between the true rows.
	const farBetter, leastRows = 0.25, 0.02
	columns := newPlaneWarp(p).rows(decoded, truth.width).transposed()
	down, _ := fitLattice(truth.transposed(), columns, lattice{axis: p.y}, axisTerms)
	if p.y.whole() && down.snapped(truth.height, leastRows) == p.y {
		return p, misfit
	}
	between, misfitBetween := fitAcross(placement{x: p.x, y: down.axis})
	if p.y.whole() && misfitBetween >= farBetter*misfit {
		return p, misfit
	}
	return between, misfitBetween
}
