package y4m

import "fmt"

// FrameMark comes before the planes of every frame.
const FrameMark = frameMark + "\n"

// Header422 returns the header of a 4:2:2 stream of limited range, with so many bits.
func Header422(width, height, depth int, frameRate, pixelAspect Ratio, order Interlace) []byte {
	sampling := "422 XYSCSS=422"
	if depth > 8 { // there is no room to say it twice: ffmpeg 4.1 reads no header of over 80 bytes
		sampling = fmt.Sprintf("422p%d", depth)
	}
	return fmt.Appendf(nil, "%sW%d H%d F%d:%d I%c A%d:%d C%s XCOLORRANGE=LIMITED\n", magic, width, height,
		frameRate.Num, frameRate.Den, order, pixelAspect.Num, pixelAspect.Den, sampling)
}
