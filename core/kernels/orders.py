"""Kernels that fill each row of `orders` with all the coalitions, best first."""

import numpy as np

from core.kernels.bits import Array, kernel, popcount
from core.kernels.growth import draw, grow, start_stream


@kernel
def draw_orders(players: int, seed: int, first: int, monotonic: bool, orders: Array) -> None:
    """Samples from number `first` on: grown from the grand coalition down, or else shuffled."""
    stream, order, scratch = (
        np.empty(1, np.uint64),
        np.empty(1 << players, np.int64),
        np.empty((2, 1 << players), np.int64),
    )
    for row in range(len(orders)):
        start_stream(stream, seed, first + row)
        if monotonic:
            grow(players, stream, order, scratch)
        for mask in range(0 if monotonic else len(order)):
            place = mask + 1
            # `draw` reaches only 2,048, so a wider range takes two draws, and more if they pass it.
            while place > mask:
                place = draw(stream, mask + 1) if mask < 2048 else 2 * draw(stream, 2048) + draw(stream, 2)
            order[mask] = order[place]
            order[place] = mask
        for place in range(len(order)):
            orders[row, place] = order[place]


@kernel
def nested_orders(chains: Array, orders: Array) -> None:
    """chains[row, level, word] are the cumulative classes, as truth tables."""
    whole_word = ~np.uint64(0) >> np.uint64(max(64 - orders.shape[1], 0))
    for row in range(len(orders)):
        place = 0
        for level in range(chains.shape[1] + 1):
            for word in range(max(orders.shape[1] >> 6, 1)):
                left = chains[row, level, word] if level < chains.shape[1] else whole_word
                if level > 0:
                    left &= ~chains[row, level - 1, word]
                while left:
                    without_lowest = left & left - np.uint64(1)
                    orders[row, place] = 64 * word + popcount(left ^ left - np.uint64(1)) - 1
                    left, place = without_lowest, place + 1


@kernel
def numbered_orders(sizes: Array, total: int, first: int, orders: Array) -> None:
    """The rankings from number `first` on, of all the `total` that have classes of these sizes.

    Of the rankings that are left, each class takes the next coalition in a share that is its share of the room.
    """
    room, places = np.empty_like(sizes), np.empty_like(sizes)
    for row in range(len(orders)):
        number, left, start = first + row, total, 0
        for in_class in range(len(sizes)):
            room[in_class], places[in_class] = sizes[in_class], start
            start += sizes[in_class]
        for mask in range(orders.shape[1]):
            in_class, ways = 0, left * room[0] // (orders.shape[1] - mask)
            while number >= ways:
                number, in_class = number - ways, in_class + 1
                ways = left * room[in_class] // (orders.shape[1] - mask)
            orders[row, places[in_class]] = mask
            left, room[in_class], places[in_class] = ways, room[in_class] - 1, places[in_class] + 1
