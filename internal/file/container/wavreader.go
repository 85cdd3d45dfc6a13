package container

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

// maxChunk is the limit on a chunk that is read; others are skipped at any size.
const maxChunk = 64 << 10

func isWAV(head []byte) bool {
	return len(head) >= 12 && slices.Contains([]string{"RIFF", "RF64", "BW64"}, string(head[:4])) &&
		string(head[8:12]) == "WAVE"
}

// wavChunks reads up to the samples. It returns the chunks that matter, the
// size that the data chunk claims, and the bytes that came before it.
func wavChunks(in io.Reader) (chunks map[string][]byte, dataSize uint32, offset int64, err error) {
	chunks = map[string][]byte{}
	if offset, err = io.CopyN(io.Discard, in, 12); err != nil {
		return nil, 0, 0, err
	}
	for {
		var head [8]byte
		if _, err := io.ReadFull(in, head[:]); err != nil {
			return nil, 0, 0, errHeader("it has no data chunk")
		}
		id, size := string(head[:4]), int64(le.Uint32(head[4:]))
		offset += 8
		if id == "data" {
			return chunks, uint32(size), offset, nil
		}
		padded := size + size%2
		offset += padded
		switch {
		case id != "fmt " && id != "ds64" && id != metadataChunk && (id != recorderChunk || size > maxChunk):
			_, err = io.CopyN(io.Discard, in, padded)
		case size > maxChunk:
			cause := fmt.Sprintf("its %q chunk claims %d bytes, and the limit is %d", id, size, maxChunk)
			return nil, 0, 0, errHeader(cause)
		default:
			contents := make([]byte, padded)
			_, err = io.ReadFull(in, contents)
			chunks[id] = contents[:size]
		}
		if err != nil {
			return nil, 0, 0, errHeader(fmt.Sprintf("it ends inside its %q chunk", id))
		}
	}
}

func (r *Reader) describeWAV(ignoreLength bool) error {
	r.Format = WAV
	chunks, size32, offset, err := wavChunks(r.data)
	if err != nil {
		return err
	}
	if err := r.parseFormat(chunks["fmt "]); err != nil {
		return err
	}
	present := int64(-1)
	if r.Size >= 0 {
		present = r.Size - offset
	}
	switch claimed := claimedSize(size32, chunks["ds64"]); {
	case claimed < 0 || ignoreLength:
		r.Size = present
	case present >= 0 && claimed > present:
		return fmt.Errorf("%w, with %d of the %d bytes that its header claims; copy it again",
			ErrTruncated, present, claimed)
	default:
		r.Size, r.data = claimed, io.LimitReader(r.data, claimed)
	}
	if present >= 0 {
		r.storedAt(offset)
	}
	var m *Metadata
	if json.Unmarshal(chunks[metadataChunk], &m) != nil {
		m = nil // then it is like any other program's file
	}
	if err := r.adopt(m); err != nil {
		return err
	}
	r.adoptRecorder(chunks[recorderChunk])
	return nil
}

// recorderChunk is written by SDR#, HDSDR and SDRuno. Two times of 16 bytes come
// before the centre frequency.
const recorderChunk = "auxi"

func (r *Reader) adoptRecorder(auxi []byte) {
	const centreAt = 32
	if len(auxi) < centreAt+4 || !r.mayBeIQ() {
		return
	}
	r.Complex = true
	if month := le.Uint16(auxi[2:]); month <= 12 { // SDR Console puts XML there
		r.Centre = standard.Hertz(le.Uint32(auxi[centreAt:]))
	}
}

// claimedSize returns −1 for the sizes that programs write when they do not know.
func claimedSize(size32 uint32, ds64 []byte) int64 {
	const soxUnknown, soxSlack = 0x7FFFF000, 256 // it rounds down to whole samples
	switch {
	case size32 == sizeUnknown && len(ds64) >= 16 && int64(le.Uint64(ds64[8:])) > 0:
		return int64(le.Uint64(ds64[8:]))
	case size32 == 0, size32 == sizeUnknown, size32 == math.MaxInt32,
		size32 <= soxUnknown && size32 > soxUnknown-soxSlack:
		return -1
	default:
		return int64(size32)
	}
}

func (r *Reader) parseFormat(f []byte) error {
	if len(f) < 16 {
		return errHeader("it has no format chunk")
	}
	tag, channels, block := le.Uint16(f), int(le.Uint16(f[2:])), int(le.Uint16(f[12:]))
	if tag == tagExtensible && len(f) >= 26 {
		tag = le.Uint16(f[24:]) // with which the GUID of the sub-format begins
	}
	if tag != tagPCM && tag != tagFloat {
		return fmt.Errorf("its samples are compressed (format %#x); convert it to PCM", tag)
	}
	if channels == 0 || block%channels != 0 {
		return errHeader("its channels do not fill its blocks")
	}
	// Samples of 10 or 12 bits stand at the top of their bytes.
	bits := 8 * block / channels
	var ok bool
	if r.Type, ok = pcm.NewType(bits, bits > 8, tag == tagFloat, false); !ok {
		return errHeader(fmt.Sprintf("it claims samples of %d bits", bits))
	}
	r.Channels, r.Rate = channels, standard.NewRate(int64(le.Uint32(f[4:])), 1)
	return nil
}
