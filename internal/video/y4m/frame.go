package y4m

import "io"

// Frame is the planes of one frame: Y′, Cb and Cr. The zero Frame is ready to be read into.
type Frame struct {
	Planes [3][]byte
	memory []byte
}

// Read reads the planes that a header describes. The memory grows only as bytes
// arrive, so that a header cannot claim it by lying.
func (f *Frame) Read(r io.Reader, h Header) error {
	const firstGuess = 1 << 20
	size := h.frameSize()
	for filled := 0; filled < size; {
		if filled == len(f.memory) {
			grown := make([]byte, min(size, max(firstGuess, 8*filled)))
			copy(grown, f.memory)
			f.memory = grown
		}
		n, err := io.ReadFull(r, f.memory[filled:min(size, len(f.memory))])
		if err != nil {
			return err
		}
		filled += n
	}
	luma, chroma := h.planeSizes()
	f.Planes = [3][]byte{f.memory[:luma], f.memory[luma:][:chroma], f.memory[luma+chroma:][:chroma]}
	return nil
}
