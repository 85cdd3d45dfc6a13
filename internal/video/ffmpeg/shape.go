package ffmpeg

import (
	"maps"
	"slices"
	"strings"
)

// Formats that state no shape themselves, so that it may change with any sequence header.
var (
	shapelessFormats = []string{"mpegts", "mpeg", "mpegvideo", "h264", "hevc"}
	// Each is the name of ffmpeg's decoder too.
	reshapingCodecs = []string{"mpeg2video", "h264", "hevc"}
)

// broadcastSound gives the decoder of each codec that those formats carry.
var broadcastSound = map[string]string{
	"aac": "aac", "aac_latm": "aac_latm", "ac3": "ac3", "eac3": "eac3", "dts": "dca", "truehd": "truehd",
	"mp2": "mp2", "mp3": "mp3float", "opus": "opus", "s302m": "s302m", "pcm_dvd": "pcm_dvd", "pcm_bluray": "pcm_bluray",
}

// ownShapes returns the arguments that leave each frame its own shape, if any are needed.
// From version 7 ffmpeg imposes the shape that it finds while probing. It finds none if
// the video's decoder is denied it until probing is over.
func (j Job) ownShapes(has features) []string {
	if !has.fixesShape || !j.mayReshape || !slices.Contains(reshapingCodecs, j.Video.codec) {
		return nil
	}
	if j.Track != nil && broadcastSound[j.Track.stream.Codec] == "" {
		j.Warn("this ffmpeg cannot follow a change of its shape; if it has one, split the file there")
		return nil
	}
	probing := strings.Join(slices.Sorted(maps.Values(broadcastSound)), ",")
	return []string{"-codec_whitelist", probing, "-codec_whitelist:v", j.Video.codec}
}
