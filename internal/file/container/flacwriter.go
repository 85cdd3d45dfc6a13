package container

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"io"
	"math"
	"math/bits"
	"slices"

	"github.com/mewkiz/flac"
	"github.com/mewkiz/flac/frame"
	"github.com/mewkiz/flac/meta"

	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

const (
	flacBlock = 4096
	// flacFastest is the highest rate that every decoder takes.
	flacFastest = 655350
)

// flacHeaderRate gives a rate that FLAC cannot hold in kilohertz, as capture tools do.
func flacHeaderRate(m Metadata) uint32 {
	rate := m.headerRate()
	if rate > flacFastest {
		rate /= standard.Kilohertz
	}
	return uint32(math.Round(float64(rate)))
}

// flacLength returns a number of samples for the header, where 0 stands for a
// length that is not known. It has 36 bits, which PAL fills in 65 minutes.
func flacLength(samples int64) uint64 {
	if samples < 0 || samples >= 1<<36 {
		return 0
	}
	return uint64(samples)
}

// flacWriter stores unsigned codes with their middle at zero, as FLAC must.
type flacWriter struct {
	file       *outfile.File
	sampleType pcm.Type
	metadata   *meta.Block
	encoder    *flac.Encoder
	coded      flacBuffer
	channels   [][]int32
}

// flacBuffer takes what the encoder writes. It pretends to seek, since only then does
// the encoder work out the stream's length and checksum.
type flacBuffer struct{ bytes.Buffer }

func (*flacBuffer) Seek(int64, int) (int64, error) { return 0, nil }

func (w *Writer) beginFLAC() error {
	m, t := w.Metadata, w.Type
	m.Bits, t.Width = 0, 0 // narrow codes are stored as the whole samples that hold them
	m.Channels = slices.Clone(m.Channels)
	for i := range m.Channels {
		m.Channels[i].ZeroCode -= t.FullScale().ZeroCode
	}
	text, err := json.Marshal(m)
	if err != nil {
		return err
	}
	f := &flacWriter{file: w.files[0], sampleType: t, channels: make([][]int32, len(m.Channels))}
	f.metadata = &meta.Block{
		Header: meta.Header{Type: meta.TypeApplication, Length: int64(len(metadataChunk) + len(text))},
		Body:   &meta.Application{ID: binary.BigEndian.Uint32([]byte(metadataChunk)), Data: text},
	}
	f.encoder, err = flac.NewEncoder(&f.coded, &meta.StreamInfo{
		BlockSizeMin: flacBlock, BlockSizeMax: flacBlock, SampleRate: flacHeaderRate(m),
		NChannels: uint8(len(m.Channels)), BitsPerSample: uint8(t.Bits()),
		NSamples: flacLength(w.promisedBytes() / w.frameBytes()),
	}, f.metadata)
	if err == nil {
		f.encoder.EnablePredictionAnalysis(false) // predict does as well, far sooner
		w.body, w.finish = f, func() error { return f.finish(w.written / w.frameBytes()) }
	}
	return err
}

func (f *flacWriter) Write(codes []byte) (int, error) {
	size, unused := f.sampleType.Bytes, 32-f.sampleType.Bits()
	var offset uint32
	if !f.sampleType.Signed {
		offset = 1 << 31
	}
	for instant := range slices.Chunk(codes, size*len(f.channels)) {
		for i := range f.channels {
			var word uint32
			for _, b := range instant[i*size:][:size] {
				word = word>>8 | uint32(b)<<24
			}
			f.channels[i] = append(f.channels[i], int32(word^offset)>>unused)
		}
		if len(f.channels[0]) == flacBlock {
			if err := f.writeBlock(); err != nil {
				return 0, err
			}
		}
	}
	return len(codes), nil
}

func (f *flacWriter) writeBlock() error {
	info := f.encoder.Info
	block := &frame.Frame{Header: frame.Header{
		HasFixedBlockSize: true, BlockSize: uint16(len(f.channels[0])),
		Channels: frame.Channels(len(f.channels) - 1), BitsPerSample: info.BitsPerSample,
	}}
	if info.SampleRate <= math.MaxUint16 || info.SampleRate%10 == 0 {
		block.SampleRate = info.SampleRate // any other is left to the stream's header
	}
	for i, x := range f.channels {
		block.Subframes = append(block.Subframes, &frame.Subframe{SubHeader: predict(x), Samples: x, NSamples: len(x)})
		f.channels[i] = x[:0]
	}
	if err := f.encoder.WriteFrame(block); err != nil {
		return err
	}
	_, err := f.coded.WriteTo(f.file)
	return err
}

// predict chooses between two predictors: the sample before, and the one a cycle
// of subcarrier before at 4fsc. Each part of the block gets its own Rice parameter.
func predict(x []int32) frame.SubHeader {
	const partOrder, cycle, widest = 6, 4, 30
	if len(x) < flacBlock {
		return frame.SubHeader{Pred: frame.PredVerbatim}
	}
	var best frame.SubHeader
	least := math.MaxInt
	for _, h := range []frame.SubHeader{
		{Pred: frame.PredFixed, Order: 1},
		{Pred: frame.PredFIR, Order: cycle, CoeffPrec: 2, Coeffs: []int32{0, 0, 0, 1}},
	} {
		h.ResidualCodingMethod = frame.ResidualCodingMethodRice2
		h.RiceSubframe = &frame.RiceSubframe{PartOrder: partOrder}
		cost := 0
		for from, size := 0, flacBlock>>partOrder; from < flacBlock; from += size {
			sum := 0
			for i := max(from, h.Order); i < from+size; i++ {
				sum += int(max(x[i]-x[i-h.Order], x[i-h.Order]-x[i]))
			}
			parameter := min(bits.Len(uint(sum/size)), widest)
			h.RiceSubframe.Partitions = append(h.RiceSubframe.Partitions, frame.RicePartition{Param: uint(parameter)})
			cost += parameter
		}
		if cost < least {
			best, least = h, cost
		}
	}
	return best
}

func (f *flacWriter) finish(samples int64) error {
	if len(f.channels[0]) > 0 {
		if err := f.writeBlock(); err != nil {
			return err
		}
	}
	if _, err := io.Copy(f.file, &f.coded); err != nil || f.file.IsStream() {
		return err
	}
	if err := f.encoder.Close(); err != nil {
		return err
	}
	info := *f.encoder.Info
	info.BlockSizeMin, info.BlockSizeMax = flacBlock, flacBlock // the last block does not count
	info.NSamples = flacLength(samples)
	var head bytes.Buffer
	if _, err := flac.NewEncoder(&head, &info, f.metadata); err != nil {
		return err
	}
	return f.file.Rewrite(head.Bytes())
}
