package y4m

import "fmt"

// FrameMark comes before the planes of every frame.
const FrameMark = frameMark + "\n"

// Header422 returns the header of an 8-bit 4:2:2 stream of limited range.
func Header422(width, height int, frameRate, pixelAspect Ratio, order Interlace) []byte {
	return fmt.Appendf(nil, "%sW%d H%d F%d:%d I%c A%d:%d C422 XYSCSS=422 XCOLORRANGE=LIMITED\n",
		magic, width, height, frameRate.Num, frameRate.Den, order, pixelAspect.Num, pixelAspect.Den)
}
