package instrument

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

// isSigrok looks for a ZIP archive that begins with a member of a session.
func isSigrok(head []byte) bool {
	const nameAt = 30
	return len(head) > nameAt && bytes.HasPrefix(head, []byte("PK\x03\x04")) && sigrokMember.Match(head[nameAt:])
}

var (
	sigrokMember = regexp.MustCompile(`^(version|metadata|analog-1-|logic-1)`)
	sigrokRate   = regexp.MustCompile(`(?m)^samplerate\s*=\s*(.*\S)`)
	sigrokChunk  = regexp.MustCompile(`^analog-1-(\d{1,9})(?:-(\d{1,9}))?$`)
)

// readSigrok reads the analogue channels of a session, each of which is chunks of float32.
func (r *reader) readSigrok(file *io.SectionReader) error {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return errDamaged(err.Error())
	}
	if metadata, err := archive.Open("metadata"); err == nil {
		text, _ := io.ReadAll(io.LimitReader(metadata, HeadSize)) // without it, the rate is asked for
		if m := sigrokRate.FindSubmatch(text); m != nil {
			r.Recording.Rate, _ = standard.ParseRate(string(m[1]))
		}
	}
	channels := analogueChunks(archive)
	if len(channels) == 0 || len(channels) > maxChannels {
		return errors.New("it has no analogue channel, or more than 64; record the video with one")
	}
	r.Recording.Type, r.Channels = pcm.F32, len(channels)
	r.inVolts()
	for _, chunk := range channels[0] {
		r.Samples += int64(chunk.UncompressedSize64 / 4)
	}
	r.From = func(sample int64) io.Reader {
		var parts []io.Reader
		for _, chunks := range channels {
			parts = append(parts, &chunkReader{chunks: chunks, skip: 4 * sample})
		}
		return interleaved(4, parts)
	}
	return nil
}

// analogueChunks returns the members of each channel. Both are in the order of their numbers.
func analogueChunks(archive *zip.Reader) (channels [][]*zip.File) {
	number := func(f *zip.File, part int) int {
		n, _ := strconv.Atoi(sigrokChunk.FindStringSubmatch(f.Name)[part]) // a lone chunk has none
		return n
	}
	byChannel := map[int][]*zip.File{}
	for _, f := range archive.File {
		if sigrokChunk.MatchString(f.Name) {
			byChannel[number(f, 1)] = append(byChannel[number(f, 1)], f)
		}
	}
	for _, channel := range slices.Sorted(maps.Keys(byChannel)) {
		chunks := byChannel[channel]
		slices.SortFunc(chunks, func(a, b *zip.File) int { return cmp.Compare(number(a, 2), number(b, 2)) })
		channels = append(channels, chunks)
	}
	return channels
}

// chunkReader reads members in turn, after so many of their bytes.
type chunkReader struct {
	chunks  []*zip.File
	skip    int64
	current io.Reader
}

func (c *chunkReader) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil && len(p) > 0 {
		if c.current == nil {
			err = c.open()
		} else if n, err = c.current.Read(p); errors.Is(err, io.EOF) {
			c.current, err = nil, nil
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = errDamaged(err.Error())
	}
	return n, err
}

func (c *chunkReader) open() (err error) {
	for ; len(c.chunks) > 0 && uint64(c.skip) >= c.chunks[0].UncompressedSize64; c.chunks = c.chunks[1:] {
		c.skip -= int64(c.chunks[0].UncompressedSize64)
	}
	if len(c.chunks) == 0 {
		return io.EOF
	}
	if c.current, err = c.chunks[0].Open(); err == nil {
		_, err = io.CopyN(io.Discard, c.current, c.skip)
	}
	c.chunks, c.skip = c.chunks[1:], 0
	return err
}
