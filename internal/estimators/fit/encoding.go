package fit

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
)

// The stored form is a version byte followed by varints: above and limit (their
// bits), the numbers of capped claims and of bins, and for each bin the step
// from the last key and the count. A bin of equal amounts then has 0 and the offset;
// any other has 1 and its three sums, each as a length and little-endian bytes.
const (
	encodingVersion = 1
	maxCount        = 1 << 50
	int192Bytes     = 24
)

var errDamaged = errors.New("the stored summary of claims is damaged or from another version; rebuild it from the events")

// MarshalBinary returns the stored form. Equal sets of claims give equal bytes.
func (s *Summary) MarshalBinary() ([]byte, error) {
	data := append(make([]byte, 0, 32+48*len(s.bins)), encodingVersion)
	data = appendVarints(data, math.Float64bits(s.above), math.Float64bits(s.limit), uint64(s.capped), uint64(len(s.bins)))
	var last uint16
	for i, held := range s.bins {
		data = appendVarints(data, uint64(s.keys[i]-last), uint64(held.count))
		last = s.keys[i]
		var tied bin
		if tied.shift(held.count, held.centre()); tied == held {
			data = appendVarints(data, 0, held.centre())
			continue
		}
		data = appendVarints(data, 1)
		for _, sum := range held.sums {
			var whole [int192Bytes]byte
			for word, value := range [...]uint64{sum.low, sum.middle, sum.high} {
				binary.LittleEndian.PutUint64(whole[8*word:], value)
			}
			used := bytes.TrimRight(whole[:], "\x00")
			data = append(appendVarints(data, uint64(len(used))), used...)
		}
	}
	return data, nil
}

func appendVarints(data []byte, values ...uint64) []byte {
	for _, value := range values {
		data = binary.AppendUvarint(data, value)
	}
	return data
}

// UnmarshalBinary replaces s with a stored summary, its threshold and limit
// included. After an error s is unchanged.
func (s *Summary) UnmarshalBinary(data []byte) error {
	in := decoder{rest: data}
	if in.varint(math.MaxUint8) != encodingVersion {
		return errDamaged
	}
	largest := math.Float64bits(math.MaxFloat64)
	read := Summary{above: math.Float64frombits(in.varint(largest)), limit: math.Float64frombits(in.varint(largest))}
	read.capped = int64(in.varint(maxCount))
	read.count = read.capped
	var key uint64
	for range in.varint(math.MaxUint16) {
		step := in.varint(largest>>offsetBits - key)
		key += step
		count := int64(in.varint(uint64(maxCount - read.count)))
		if count == 0 || (step == 0 && len(read.keys) > 0) {
			return errDamaged
		}
		var held bin
		if in.varint(1) == 0 {
			held.shift(count, in.varint(maxOffset))
		} else {
			held = bin{count, [3]int192{in.sum(), in.sum(), in.sum()}}
		}
		read.count += count
		read.keys, read.bins = append(read.keys, uint16(key)), append(read.bins, held)
	}
	if in.failed || len(in.rest) > 0 {
		return errDamaged
	}
	*s = read
	return nil
}

// decoder reads values in turn, and remembers whether any was missing or too large.
type decoder struct {
	rest   []byte
	failed bool
}

func (d *decoder) varint(most uint64) uint64 {
	value, size := binary.Uvarint(d.rest)
	if size <= 0 || value > most {
		d.failed = true
		return 0
	}
	d.rest = d.rest[size:]
	return value
}

func (d *decoder) sum() int192 {
	var whole [int192Bytes]byte
	size := d.varint(int192Bytes)
	if size > uint64(len(d.rest)) {
		d.failed = true
		return int192{}
	}
	copy(whole[:], d.rest[:size])
	d.rest = d.rest[size:]
	word := binary.LittleEndian.Uint64
	return int192{word(whole[:]), word(whole[8:]), word(whole[16:])}
}
