package history

import "hash/maphash"

// keyIndex finds the first item that had a key. It is a hash table of about 8 bytes an item: it stores
// no key, and asks for one when a byte of the hash agrees. A map of ten million ids would take over 400 MB.
type keyIndex struct {
	keyOf func(item int32) string
	seed  maphash.Seed // It decides where items lie, and no answer.
	marks []uint8      // 0 for a free slot
	items []int32
}

// newIndex makes room for the most items that will enter. A third of the slots stay free, which ends every search.
func newIndex(most int, keyOf func(item int32) string) *keyIndex {
	slots := most + most/2 + 1
	return &keyIndex{keyOf: keyOf, seed: maphash.MakeSeed(), marks: make([]uint8, slots), items: make([]int32, slots)}
}

// enter gives the first item with a key, which is this one if the key is new.
func (x *keyIndex) enter(key string, item int32) int32 {
	slot, mark := x.slot(key)
	if x.marks[slot] == 0 {
		x.marks[slot], x.items[slot] = mark, item
	}
	return x.items[slot]
}

func (x *keyIndex) find(key string) (item int32, found bool) {
	slot, _ := x.slot(key)
	return x.items[slot], x.marks[slot] != 0
}

// slot is where a key is, or else where it belongs.
func (x *keyIndex) slot(key string) (slot int, mark uint8) {
	hash := maphash.String(x.seed, key)
	slot, mark = int((hash>>8)%uint64(len(x.marks))), max(uint8(hash), 1)
	for x.marks[slot] != 0 && (x.marks[slot] != mark || x.keyOf(x.items[slot]) != key) {
		if slot++; slot == len(x.marks) {
			slot = 0
		}
	}
	return slot, mark
}
