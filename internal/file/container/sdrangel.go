package container

import (
	"hash/crc32"
	"io"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

// describeSDRangel reads the header of an .sdriq file: the rate, the centre,
// the time, the bits of a sample, a spare word and a checksum.
func (r *Reader) describeSDRangel() error {
	var head [32]byte
	if _, err := io.ReadFull(r.data, head[:]); err != nil || crc32.ChecksumIEEE(head[:28]) != le.Uint32(head[28:]) {
		return errHeader("it does not have SDRangel's checksum")
	}
	r.Format, r.Type, r.Channels, r.Complex = sdrangel, pcm.S16, 2, true
	r.Rate, r.Centre = standard.NewRate(int64(le.Uint32(head[:])), 1), standard.Hertz(le.Uint64(head[4:]))
	r.shorten(int64(len(head)))
	if le.Uint32(head[20:]) == 24 {
		// They lie at the bottom of 32 bits. A byte in front moves each to the top,
		// and the sign byte of the one before falls below its lowest bit.
		r.Type, r.data = pcm.S32, io.MultiReader(strings.NewReader("\x00"), r.data)
		if r.Size >= 0 {
			r.data = io.LimitReader(r.data, r.Size)
		}
	}
	return nil
}
