//go:build !amd64 || purego

package lanes

// Without assembly, all of the work is left to the portable kernels.

func affineFast(Matrix, Column, Column, []float32, float32) bool { return false }
func accumulateFast(Matrix, Column, Column) bool                 { return false }
func logPowerFast(_, _, _ []Vector, _ float32) bool              { return false }
func weighFast(_, _, _ []Vector) bool                            { return false }

func distanceFast(_ []float32, _, _ [2][]float32, _ *[4]float32) int { return 0 }
func leastFast(_, _, _ []float32) int                                { return 0 }
func productFast(_, _, _ []float32) int                              { return 0 }
func shareFast(_, _, _ []float32) int                                { return 0 }
func towardFast(_, _, _ []float32) int                               { return 0 }
