// A SoapySDR driver that records what leaves its FIFO, and drops the rest when it is
// stopped. It takes only part of most writes, and times out on some. It reads STANDIN_LOG,
// STANDIN_CAPTURE and STANDIN_BUS as the stand-in for libusb does, and these arguments:
//
//   format, scale   its own format and full scale; default CS16 and 32768
//   step            the sample rate is rounded to a multiple of this
//   fifo            the depth of the FIFO in samples; default 1048576
//   widest          the widest filter that it lists; default 40 MHz
//   filter          the filter that it has, whatever it is asked for
//   fault           unplug, stall, underflow, nostatus, refuse or receiver
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Formats.hpp>
#include <SoapySDR/Registry.hpp>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <thread>
#include <unistd.h>

using namespace SoapySDR;
using std::string;

static double now() {
	return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

static std::ofstream appendTo(const char *variable) {
	const char *path = std::getenv(variable);
	return std::ofstream(path ? path : "/dev/null", std::ios::app | std::ios::binary);
}

template <typename T = string> static void note(const string &event, const T &value = "") {
	auto log = appendTo("STANDIN_LOG");
	log.precision(12);
	log << event << ' ' << value << '\n';
}

class Recorder : public Device {
	Kwargs args;
	std::ofstream capture = appendTo("STANDIN_CAPTURE");
	double rate = 0, gain = 30, frequency = 0, filter = 0;
	double runsDry = 0; // when the FIFO will be empty
	size_t sampleSize = 0, writes = 0;
	int underflows = 0;
	bool ended = false;

	string arg(const string &key, const string &otherwise) const { return args.count(key) ? args.at(key) : otherwise; }
	bool fault(const string &name) const { return arg("fault", "") == name; }

	// pace is how many samples leave the FIFO in a second.
	double pace() const {
		const char *bus = std::getenv("STANDIN_BUS");
		return bus ? std::min(rate, std::atof(bus) / sampleSize) : rate;
	}
	double inFIFO() const { return std::max(runsDry - now(), 0.0) * pace(); }

	void dropFIFO() {
		off_t played = off_t(capture.flush().tellp()) - off_t(inFIFO()) * sampleSize;
		if (const char *path = std::getenv("STANDIN_CAPTURE")) (void)!truncate(path, played);
	}

public:
	explicit Recorder(const Kwargs &args) : args(args) { std::cerr << "recorder: the chatter of a driver\n"; }
	~Recorder() override { note("close"); }

	size_t getNumChannels(int direction) const override { return direction == SOAPY_SDR_TX && !fault("receiver"); }
	std::vector<string> listAntennas(int, size_t) const override { return {"BAND1", "BAND2"}; }
	void setAntenna(int, size_t, const string &name) override { note("antenna", name); }

	Range getGainRange(int, size_t) const override { return {-12, 64}; }
	void setGain(int, size_t, double value) override { note("gain", gain = value); }
	double getGain(int, size_t) const override { return gain; }

	RangeList getFrequencyRange(int, size_t) const override { return {{30e6, 3.8e9}}; }
	double getFrequency(int, size_t) const override { return frequency; }
	void setFrequency(int, size_t, double value, const Kwargs &) override {
		if (fault("refuse")) throw std::runtime_error("the synthesiser did not lock");
		note("frequency", frequency = value);
	}

	RangeList getSampleRateRange(int, size_t) const override { return {{1e6, 30e6}}; }
	double getSampleRate(int, size_t) const override { return rate; }
	void setSampleRate(int, size_t, double value) override {
		double step = std::stod(arg("step", "0"));
		note("rate", rate = step > 0 ? step * std::round(value / step) : value);
	}

	RangeList getBandwidthRange(int, size_t) const override { return {{0.2e6, std::stod(arg("widest", "40e6"))}}; }
	void setBandwidth(int, size_t, double value) override { note("filter", filter = value); }
	double getBandwidth(int, size_t) const override {
		return args.count("filter") ? std::stod(args.at("filter")) : filter;
	}

	std::vector<string> getStreamFormats(int, size_t) const override { return {arg("format", "CS16"), "CF32"}; }
	string getNativeStreamFormat(int, size_t, double &fullScale) const override {
		fullScale = std::stod(arg("scale", "32768"));
		return arg("format", "CS16");
	}

	Stream *setupStream(int, const string &format, const std::vector<size_t> &, const Kwargs &) override {
		note("format", format);
		sampleSize = formatToSize(format);
		return reinterpret_cast<Stream *>(this);
	}
	size_t getStreamMTU(Stream *) const override { return 32768; }
	int activateStream(Stream *, int, long long, size_t) override { note("mode", "transmit"); return 0; }
	int deactivateStream(Stream *, int, long long) override { dropFIFO(); note("mode", "off"); return 0; }

	int writeStream(Stream *, const void *const *buffers, size_t samples, int &flags, long long, long timeout) override {
		if (++writes == 1) note("streaming");
		if (writes > 20 && fault("unplug")) throw std::runtime_error("the USB transfer failed");
		if (writes > 20 && fault("stall")) {
			std::this_thread::sleep_for(std::chrono::microseconds(timeout));
			return SOAPY_SDR_TIMEOUT;
		}
		if (fault("underflow") && writes == 11) underflows++;
		if (fault("underflow") && writes == 12) return SOAPY_SDR_UNDERFLOW;
		if (writes % 5 == 0) return SOAPY_SDR_TIMEOUT;
		if (flags & SOAPY_SDR_END_BURST && !ended) note("end of burst"), ended = true;
		samples = std::min(samples, 1 + writes * 7919 % 40000);
		double excess = inFIFO() + samples - std::stod(arg("fifo", "1048576"));
		std::this_thread::sleep_for(std::chrono::duration<double>(excess / pace()));
		capture.write(static_cast<const char *>(buffers[0]), samples * sampleSize);
		runsDry = std::max(runsDry, now()) + samples / pace();
		return samples;
	}

	int readStreamStatus(Stream *, size_t &, int &, long long &, long) override {
		if (fault("nostatus")) return SOAPY_SDR_NOT_SUPPORTED;
		return underflows > 0 ? (underflows--, SOAPY_SDR_UNDERFLOW) : SOAPY_SDR_TIMEOUT;
	}
};

static Device *make(const Kwargs &args) { return new Recorder(args); }
static KwargsList findRecorder(const Kwargs &) { return {{{"label", "Recorder"}, {"serial", "7"}}}; }
static KwargsList findOnNetwork(const Kwargs &) { note("searched the network"); return {}; }

// It takes the name of a driver that is listed, and has a neighbour that must never be asked.
static Registry recorder("lime", findRecorder, make, SOAPY_SDR_ABI_VERSION);
static Registry remote("remote", findOnNetwork, make, SOAPY_SDR_ABI_VERSION);
