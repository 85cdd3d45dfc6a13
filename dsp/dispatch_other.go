//go:build !amd64 || purego

package dsp

// Without assembly, all of the work is left to the portable kernels.

func fillFast([]float32, float32) int                                  { return 0 }
func scaleFast(_, _ []float32, _, _ float32) int                       { return 0 }
func addScaledFast(_, _ []float32, _ float32) int                      { return 0 }
func blendFast([]float32, []byte, []int, []float32, float32) int       { return 0 }
func limitFast(_ []float32, _, _ float32) int                          { return 0 }
func modulateFast(_, _, _, _, _ []float32, _, _ float32) int           { return 0 }
func demodulateFast(_, _, _, _, _ []float32, _, _ float32) int         { return 0 }
func modulateFrequencyFast(_, _ []float32, phase uint32) (int, uint32) { return 0, phase }
func fromInt16Fast(_ []float32, _ []byte, _, _ float32) int            { return 0 }
func quantiseFast([]byte, []float32, Quantiser) (n, clipped int)       { return 0, 0 }
func interleaveFast(_, _, _ []float32) int                             { return 0 }
func sidebandFast(_, _, _, _ []float32) int                            { return 0 }
func convolveFast(_, _, _ []float32) int                               { return 0 }

func (*Resampler) resampleFast(_, _ []float32, _, _ int64) int        { return 0 }
func (*Resampler) resamplePairFast(_, _ [2][]float32, _, _ int64) int { return 0 }
