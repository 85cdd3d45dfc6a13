package container

import (
	"encoding/binary"
	"encoding/json"
	"math"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
)

const (
	tagPCM        = 1
	tagFloat      = 3
	tagExtensible = 0xFFFE

	// metadataChunk holds Metadata as JSON. Other readers skip it.
	metadataChunk = "cvbs"
	// sizeUnknown in a size field means "read to the end", or in RF64 "see ds64".
	sizeUnknown = math.MaxUint32
	ds64Size    = 28
)

var le = binary.LittleEndian

// wavHeader returns everything before the samples, for so many bytes of them,
// or for an unknown number if that is negative.
//
// Its length does not depend on that number. A JUNK chunk keeps the room that
// ds64 needs, so that a file can become RF64 in place (EBU Tech 3306).
func wavHeader(t pcm.Type, m Metadata, dataBytes int64) ([]byte, error) {
	metadata, err := json.Marshal(m)
	if err != nil {
		return nil, err
	}
	// Spaces bring the samples to a multiple of four bytes, for those who map the file.
	for len(metadata)%4 != len(formatChunk(t, m))%4 {
		metadata = append(metadata, ' ')
	}
	frames := dataBytes / int64(t.Bytes*len(m.Channels))
	body := chunk(nil, "fmt ", formatChunk(t, m))
	if t.Float {
		body = chunk(body, "fact", le.AppendUint32(nil, size32(frames, dataBytes >= 0)))
	}
	body = chunk(body, metadataChunk, metadata)

	riffBytes := int64(len("WAVE")+8+ds64Size+len(body)+8) + dataBytes + dataBytes%2
	magic, reserve, sizes := "RIFF", "JUNK", make([]byte, ds64Size)
	if riffBytes >= sizeUnknown {
		magic, reserve = "RF64", "ds64"
		for i, size := range []int64{riffBytes, dataBytes, frames} {
			le.PutUint64(sizes[8*i:], uint64(size))
		}
	}
	fits := dataBytes >= 0 && riffBytes < sizeUnknown
	head := append(le.AppendUint32([]byte(magic), size32(riffBytes, fits)), "WAVE"...)
	head = append(chunk(head, reserve, sizes), body...)
	return le.AppendUint32(append(head, "data"...), size32(dataBytes, fits)), nil
}

func size32(n int64, known bool) uint32 {
	if !known {
		return sizeUnknown
	}
	return uint32(min(n, sizeUnknown))
}

// chunk appends a chunk whose contents have an even length.
func chunk(dst []byte, id string, contents []byte) []byte {
	return append(le.AppendUint32(append(dst, id...), uint32(len(contents))), contents...)
}

func formatChunk(t pcm.Type, m Metadata) []byte {
	tag, rate, block := tagPCM, uint32(math.Round(float64(m.headerRate()))), t.Bytes*len(m.Channels)
	if t.Float {
		tag = tagFloat
	}
	b := le.AppendUint16(le.AppendUint16(nil, uint16(tag)), uint16(len(m.Channels)))
	b = le.AppendUint32(le.AppendUint32(b, rate), rate*uint32(block))
	b = le.AppendUint16(le.AppendUint16(b, uint16(block)), uint16(t.Bits()))
	if t.Float {
		b = le.AppendUint16(b, 0) // the size of an extension, which every tag but PCM must give
	}
	return b
}
