// A stand-in for libusb-1.0, with one HackRF and one FL2K on its bus. The real
// libhackrf and libosmo-fl2k run on top of it, at the pace of the sample rate that
// they set. The environment directs it:
//
//   STANDIN_LOG        file for a line about each event
//   STANDIN_CAPTURE    file for the bytes of the bulk transfers
//   STANDIN_BUS        the most bytes that the bus carries in a second; default no limit
//   STANDIN_FAULT      absent, busy, unplug, stall or underflow; or endpoint, for a kernel
//                      that has the FL2K's only on setting 1 of interface 0, as Linux 5.5 does
//   STANDIN_AFTER      transfers before an unplug, a stall or an underflow; default 6
#include <libusb-1.0/libusb.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

struct libusb_device { uint16_t vendor, product; };
static struct libusb_device hackrf = {0x1d50, 0x6089}, fl2k = {0x1d5c, 0x2000};
static const char serial[] = "0000000000000000457863c82f1e0a4f";

// An entry is a submitted transfer. A replay is the FL2K library's answer to an
// underflow: it submits again, unchanged, the transfer that has just finished.
struct entry { struct libusb_transfer *transfer; double submitted; bool cancelled, replay; };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct entry bus[16];
static int pending, finished;
static struct libusb_transfer *finishing;
static double bytes_per_second, bus_free;
static uint32_t shortfalls;
static bool interrupted, has_endpoint;
static FILE *log_file, *capture;

static double number(const char *name, double otherwise) { return getenv(name) ? atof(getenv(name)) : otherwise; }
static bool fault(const char *name) { return getenv("STANDIN_FAULT") && !strcmp(getenv("STANDIN_FAULT"), name); }
static bool struck(const char *name) { return fault(name) && finished >= number("STANDIN_AFTER", 6); }

static double now(void) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec + t.tv_nsec * 1e-9;
}

// An unplugged device falls silent, and the host reports it a little later.
static bool gone(void) { return struck("unplug") && now() > bus_free + 0.3; }

static void note(const char *format, ...) {
	va_list args;
	va_start(args, format);
	if (log_file) vfprintf(log_file, format, args);
	va_end(args);
}

__attribute__((constructor)) static void open_files(void) {
	if (getenv("STANDIN_LOG") && (log_file = fopen(getenv("STANDIN_LOG"), "a"))) setbuf(log_file, NULL);
	if (getenv("STANDIN_CAPTURE") && (capture = fopen(getenv("STANDIN_CAPTURE"), "a"))) setbuf(capture, NULL);
}

// Finding and opening.

int libusb_init(libusb_context **context) {
	if (context) *context = (libusb_context *)&bus;
	fputs("libusb: the chatter of a C library\n", stderr);
	return 0;
}

ssize_t libusb_get_device_list(libusb_context *context, libusb_device ***list) {
	static libusb_device *devices[] = {&hackrf, &fl2k, NULL};
	int count = fault("absent") ? 0 : 2;
	*list = devices + 2 - count;
	return count;
}

int libusb_get_device_descriptor(libusb_device *device, struct libusb_device_descriptor *d) {
	*d = (struct libusb_device_descriptor){.idVendor = device->vendor, .idProduct = device->product, .bcdDevice = 0x0106, .iSerialNumber = 1};
	return 0;
}

int libusb_get_string_descriptor_ascii(libusb_device_handle *handle, uint8_t index, unsigned char *text, int size) {
	return snprintf((char *)text, size, "%s", serial);
}

int libusb_open(libusb_device *device, libusb_device_handle **handle) {
	*handle = (libusb_device_handle *)device;
	return 0;
}

libusb_device_handle *libusb_open_device_with_vid_pid(libusb_context *context, uint16_t vendor, uint16_t product) {
	return !fault("absent") && vendor == hackrf.vendor && product == hackrf.product ? (libusb_device_handle *)&hackrf : NULL;
}

int libusb_get_active_config_descriptor(libusb_device *device, struct libusb_config_descriptor **config) {
	static struct libusb_config_descriptor none;
	*config = &none;
	return 0;
}

libusb_device *libusb_get_device(libusb_device_handle *handle) { return (libusb_device *)handle; }
int libusb_get_configuration(libusb_device_handle *handle, int *config) { *config = 1; return 0; }
int libusb_set_configuration(libusb_device_handle *handle, int config) { return 0; }
int libusb_kernel_driver_active(libusb_device_handle *handle, int interface) { return 0; }
int libusb_detach_kernel_driver(libusb_device_handle *handle, int interface) { return 0; }
int libusb_claim_interface(libusb_device_handle *handle, int interface) { return fault("busy") ? LIBUSB_ERROR_BUSY : 0; }
int libusb_release_interface(libusb_device_handle *handle, int interface) { return 0; }
int libusb_set_option(libusb_context *context, enum libusb_option option, ...) { return 0; }
void libusb_set_debug(libusb_context *context, int level) {}
void libusb_free_config_descriptor(struct libusb_config_descriptor *config) {}
void libusb_free_device_list(libusb_device **list, int unref) {}
void libusb_close(libusb_device_handle *handle) { note("close\n"); }
void libusb_exit(libusb_context *context) {}
const char *libusb_strerror(int code) { return code == LIBUSB_ERROR_BUSY ? "Resource busy" : "No such device"; }

// Settings.

int libusb_set_interface_alt_setting(libusb_device_handle *handle, int interface, int setting) {
	has_endpoint = interface == 0 && setting == 1;
	return 0;
}

// identify gives a part number of two words, and the serial number as four.
static void identify(unsigned char *data) {
	uint32_t words[6] = {0};
	for (int i = 0; i < 4; i++) sscanf(serial + 8 * i, "%8x", &words[2 + i]);
	memcpy(data, words, sizeof words);
}

static void hackrf_request(uint8_t request, uint16_t value, uint16_t index, unsigned char *data, uint16_t length) {
	uint32_t words[10] = {0};
	if (length == 8) memcpy(words, data, 8);
	switch (request) {
	case 1: note("mode %s\n", value == 2 ? "transmit" : "off"); break;
	case 6: note("rate %u/%u\n", words[0], words[1]); bytes_per_second = 2.0 * words[0] / words[1]; break;
	case 7: note("filter %u\n", index << 16 | value); break;
	case 14: data[0] = 2; break; // a HackRF One
	case 16: note("frequency %.0f\n", words[0] * 1e6 + words[1]); break;
	case 17: note("amplifier %d\n", value); break;
	case 18: identify(data); break;
	case 21: note("gain %d\n", index); data[0] = 1; break;
	case 41: words[4] = shortfalls; memcpy(data, words, length < sizeof words ? length : sizeof words); break;
	}
}

static void fl2k_request(uint16_t address, const unsigned char *data) {
	if (address != 0x802c) return;
	int n = data[2], d = data[0] & 0x3f;
	note("rate %d/%d\n", n, d);
	bytes_per_second = 3 * 10e6 * n / d;
}

int libusb_control_transfer(libusb_device_handle *handle, uint8_t type, uint8_t request, uint16_t value, uint16_t index,
                            unsigned char *data, uint16_t length, unsigned timeout) {
	pthread_mutex_lock(&lock);
	int result = gone() ? LIBUSB_ERROR_NO_DEVICE : length;
	if (result >= 0 && libusb_get_device(handle) == &hackrf) hackrf_request(request, value, index, data, length);
	if (result >= 0 && request == 15) result = snprintf((char *)data, length, "2022.09.1"); // a HackRF's firmware
	if (result >= 0 && libusb_get_device(handle) == &fl2k) fl2k_request(index, data);
	pthread_mutex_unlock(&lock);
	return result;
}

int libusb_bulk_transfer(libusb_device_handle *handle, unsigned char endpoint, unsigned char *data, int length, int *sent, unsigned timeout) {
	return LIBUSB_ERROR_NOT_SUPPORTED;
}

// Streaming. Buffers are mapped, so that using one after it is freed is a crash.

unsigned char *libusb_dev_mem_alloc(libusb_device_handle *handle, size_t size) {
	return mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

int libusb_dev_mem_free(libusb_device_handle *handle, unsigned char *buffer, size_t size) { return munmap(buffer, size); }
struct libusb_transfer *libusb_alloc_transfer(int packets) { return calloc(1, sizeof(struct libusb_transfer)); }
void libusb_free_transfer(struct libusb_transfer *transfer) { free(transfer); }

int libusb_submit_transfer(struct libusb_transfer *transfer) {
	pthread_mutex_lock(&lock);
	int result = gone() ? LIBUSB_ERROR_NO_DEVICE : 0;
	if (fault("endpoint") && !has_endpoint) result = LIBUSB_ERROR_IO;
	bool replay = transfer == finishing && libusb_get_device(transfer->dev_handle) == &fl2k;
	if (result == 0) bus[pending++] = (struct entry){transfer, now(), false, replay};
	pthread_mutex_unlock(&lock);
	return result;
}

int libusb_cancel_transfer(struct libusb_transfer *transfer) {
	int result = LIBUSB_ERROR_NOT_FOUND;
	pthread_mutex_lock(&lock);
	for (int i = 0; i < pending; i++)
		if (bus[i].transfer == transfer) bus[i].cancelled = true, result = 0;
	pthread_mutex_unlock(&lock);
	return result;
}

// played reports whether the device has taken the oldest transfer by now. One
// that came after the device had finished the last is an underrun.
static bool played(const struct entry *e) {
	double start = e->submitted > bus_free ? e->submitted : bus_free;
	double limit = number("STANDIN_BUS", bytes_per_second);
	double end = start + e->transfer->length / (limit < bytes_per_second ? limit : bytes_per_second);
	if (struck("stall") || struck("unplug") || now() < end) return false;
	if (e->replay || (finished > 0 && start > bus_free) || (fault("underflow") && finished == number("STANDIN_AFTER", 6))) {
		shortfalls++;
		note("underrun\n");
	}
	if (finished++ == 0) note("streaming\n");
	bus_free = end;
	return true;
}

// take_finished removes a transfer that is over from the bus, if there is one.
static struct entry take_finished(void) {
	for (int i = 0; i < pending; i++) {
		struct entry e = bus[i];
		if (e.cancelled) e.transfer->status = LIBUSB_TRANSFER_CANCELLED;
		else if (gone()) e.transfer->status = LIBUSB_TRANSFER_NO_DEVICE;
		else if (i == 0 && played(&e)) e.transfer->status = LIBUSB_TRANSFER_COMPLETED;
		else continue;
		memmove(bus + i, bus + i + 1, (--pending - i) * sizeof *bus);
		return e;
	}
	return (struct entry){0};
}

int libusb_handle_events_timeout_completed(libusb_context *context, struct timeval *timeout, int *completed) {
	double deadline = now() + timeout->tv_sec + timeout->tv_usec * 1e-6;
	for (;;) {
		pthread_mutex_lock(&lock);
		struct entry e = take_finished();
		struct libusb_transfer *t = finishing = e.transfer;
		bool woken = interrupted;
		interrupted = false;
		pthread_mutex_unlock(&lock);
		if (t) {
			t->actual_length = t->status == LIBUSB_TRANSFER_COMPLETED ? t->length : 0;
			if (capture && !e.replay) fwrite(t->buffer, 1, t->actual_length, capture);
			t->callback(t);
			return 0;
		}
		if (woken || (completed && *completed) || now() >= deadline) return 0;
		nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
	}
}

int libusb_handle_events_timeout(libusb_context *context, struct timeval *timeout) {
	return libusb_handle_events_timeout_completed(context, timeout, NULL);
}

void libusb_interrupt_event_handler(libusb_context *context) {
	pthread_mutex_lock(&lock);
	interrupted = true;
	pthread_mutex_unlock(&lock);
}
