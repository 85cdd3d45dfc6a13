package device

import "math"

// valueRange is a range of rates, gains or frequencies. It is laid out as SoapySDRRange.
type valueRange struct{ Min, Max, Step float64 }

// nearestIn returns the value in the ranges that is nearest to x, or x if there are none.
func nearestIn(ranges []valueRange, x float64) float64 {
	nearest, distance := x, math.Inf(1)
	for _, r := range ranges {
		if y := min(max(x, r.Min), r.Max); math.Abs(y-x) < distance {
			nearest, distance = y, math.Abs(y-x)
		}
	}
	return nearest
}

// highestIn returns the highest value in the ranges that is not above a limit, or 0 if there is none.
func highestIn(ranges []valueRange, limit float64) (highest float64) {
	for _, r := range ranges {
		if r.Min <= limit {
			highest = max(highest, min(r.Max, limit))
		}
	}
	return highest
}
