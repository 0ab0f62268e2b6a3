// A server and a client: feeds, prediction, events, probes, saves and limits. It prints nothing if all is well.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "expect.h"
#include "sward.h"

static SwardGrass *grow(const char *toml) {
    SwardWorld *world;
    SwardGrass *grass;
    TRY(sward_world_parse(toml, &world));
    TRY(sward_grass_new(world, 0, &grass));
    sward_world_free(world);
    return grass;
}

static SwardStroke dab(double x, double radius, uint32_t effect) {
    SwardStroke stroke = {{x, 4}, {x, 4}, radius, effect, 0x3366cc, 1.0f};
    return stroke;
}

static SwardStatus apply(SwardGrass *grass, SwardStroke stroke) {
    double removed;
    return sward_grass_apply(grass, &stroke, &removed);
}

static SwardCondition at(const SwardGrass *grass, double x) {
    SwardCondition condition;
    TRY(sward_grass_condition(grass, x, 4, &condition));
    return condition;
}

static SwardStateStats stats_of(const SwardGrass *grass) {
    SwardStateStats stats;
    TRY(sward_grass_state_stats(grass, &stats));
    return stats;
}

static size_t count_events(const SwardGrass *grass, uint32_t kind) {
    size_t count = 0;
    for (size_t i = 0; i < stats_of(grass).events; i++) {
        SwardStateEvent event;
        TRY(sward_grass_state_event(grass, i, &event));
        count += event.kind == kind;
    }
    return count;
}

static uint64_t digest(const SwardGrass *grass) {
    uint64_t digest;
    TRY(sward_grass_digest(grass, -16, -16, 16, 16, &digest));
    return digest;
}

// Every third datagram is lost.
static void sync(const SwardGrass *server, SwardFeed *feed, SwardGrass *client) {
    SwardFeedStats stats;
    int rounds = 0;
    do {
        SwardBytes receipt;
        size_t count;
        EXPECT(rounds++ < 200);
        TRY(sward_grass_receipt(client, &receipt));
        TRY(sward_feed_receive(feed, receipt.data, receipt.length));
        sward_bytes_free(receipt);
        TRY(sward_feed_update(feed, server, 0.1, &count));
        TRY(sward_feed_stats(feed, &stats));
        for (size_t i = 0; i < count; i++) {
            SwardDatagram datagram;
            TRY(sward_feed_datagram(feed, i, &datagram));
            EXPECT(datagram.length <= 400);
            if ((stats.datagrams + i) % 3 != 0) TRY(sward_grass_receive(client, datagram.data, datagram.length));
        }
    } while (!stats.is_delivered);
}

static void replicate(void) {
    SwardGrass *server = grow("[[layer]]"), *client = grow("[[layer]]");
    SwardFeed *feed;
    TRY(sward_feed_new(&feed));
    EXPECT(sward_feed_set_options(feed, 8000, 10, 0.1) == SWARD_STATUS_INVALID);
    TRY(sward_feed_set_options(feed, 8000, 400, 0.1));
    TRY(sward_feed_set_interest(feed, -16, -16, 16, 16));
    TRY(sward_grass_join(client));
    EXPECT(sward_grass_ignite(client, 0, 0, 2, 1) == SWARD_STATUS_INVALID);

    TRY(apply(server, dab(100, 2, SWARD_EFFECT_PAINT)));
    TRY(sward_grass_ignite(server, -8, 4, 2, 2));
    TRY(sward_grass_advance(server, 1));
    sync(server, feed, client);
    TRY(sward_grass_advance(client, 0));
    EXPECT(digest(client) == digest(server) && at(client, 100).paint == 0);
    EXPECT(count_events(client, SWARD_STATE_EVENT_BURN) > 3);

    SwardStroke cut = dab(4, 2, SWARD_EFFECT_CUT);
    SwardPrediction prediction;
    TRY(sward_grass_predict(client, &cut, &prediction));
    EXPECT(at(client, 4).cut == 1 && stats_of(client).pending_predictions == 1);
    EXPECT(prediction.removed > 100 && prediction.number == stats_of(client).latest_prediction);
    cut.amount = 0.5f;
    TRY(apply(server, cut));
    TRY(sward_feed_confirm(feed, prediction.number));
    sync(server, feed, client);
    EXPECT(at(client, 4).cut == at(server, 4).cut && stats_of(client).pending_predictions == 0);

    TRY(sward_feed_set_interest(feed, 1, 0, 0, 0));
    sync(server, feed, client);
    EXPECT(stats_of(client).tiles == 0);
    sward_feed_free(feed);
    sward_grass_free(server);
    sward_grass_free(client);
}

static void notice_a_gap(void) {
    SwardGrass *server = grow("[[layer]]"), *replica = grow("[[layer]]");
    SwardBytes packet;
    uint64_t revision = 0;
    for (int i = 0; i < 3; i++) {
        TRY(apply(server, dab(20 * i, 2, SWARD_EFFECT_SNOW)));
        TRY(sward_grass_changes(server, &revision, &packet));
        if (i == 0) TRY(sward_grass_apply_changes(replica, packet.data, packet.length));
        if (i == 2) EXPECT(sward_grass_apply_changes(replica, packet.data, packet.length) == SWARD_STATUS_GAP);
        sward_bytes_free(packet);
    }
    revision = stats_of(replica).followed_revision;
    TRY(sward_grass_changes(server, &revision, &packet));
    TRY(sward_grass_apply_changes(replica, packet.data, packet.length));
    sward_bytes_free(packet);
    EXPECT(at(replica, 20).snow == 1 && at(replica, 40).snow == 1);
    sward_grass_free(server);
    sward_grass_free(replica);
}

static void save(const char *path) {
    SwardGrass *grass = grow("[[layer]]"), *other = grow("seed = 9\n[[layer]]");
    SwardStroke paint = dab(4, 3, SWARD_EFFECT_PAINT);
    SwardSave *taken;
    SwardBytes bytes;
    TRY(apply(grass, paint));
    TRY(sward_grass_set_size_limit(grass, 1000));
    EXPECT(sward_grass_save(grass, &bytes) == SWARD_STATUS_UNSUPPORTED);
    TRY(sward_grass_set_size_limit(grass, SIZE_MAX));

    TRY(sward_grass_take_save(grass, &taken));
    TRY(sward_save_write(taken, path));
    EXPECT(sward_save_bytes(taken, &bytes) == SWARD_STATUS_INVALID);
    sward_save_free(taken);

    TRY(sward_grass_take_save(grass, &taken));
    TRY(sward_grass_erase(grass, &paint));
    EXPECT(at(grass, 4).paint == 0);
    TRY(sward_grass_check_world(grass));
    sward_grass_free(grass);
    TRY(sward_save_bytes(taken, &bytes));
    sward_save_free(taken);

    TRY(sward_grass_set_size_limit(other, 1000));
    EXPECT(sward_grass_restore(other, bytes.data, bytes.length) == SWARD_STATUS_UNSUPPORTED);
    TRY(sward_grass_set_size_limit(other, 10000));
    TRY(sward_grass_restore(other, bytes.data, bytes.length));
    EXPECT(sward_grass_check_world(other) == SWARD_STATUS_INVALID && strstr(sward_last_error(), "seed"));
    EXPECT(at(other, 4).paint == 1);
    sward_bytes_free(bytes);
    sward_grass_free(other);
}

static void keep_to_limits(void) {
    SwardGrass *grass = grow("[[layer]]");
    EXPECT(sward_grass_set_fire_budget(grass, 1) == SWARD_STATUS_INVALID);
    TRY(sward_grass_set_fire_budget(grass, 100));
    TRY(sward_grass_ignite(grass, 0, 0, 2, 4));
    TRY(sward_grass_update(grass, 1.0, NULL, 0));
    EXPECT(stats_of(grass).is_behind && stats_of(grass).is_burning);
    TRY(sward_grass_advance(grass, 0));
    EXPECT(stats_of(grass).tick == 30);

    TRY(sward_grass_set_state_memory(grass, 0.1));
    EXPECT(apply(grass, dab(0, 30, SWARD_EFFECT_PAINT)) == SWARD_STATUS_FULL);
    TRY(apply(grass, dab(0, 30, SWARD_EFFECT_WET)));
    TRY(sward_grass_advance(grass, 0));
    SwardStateStats stats = stats_of(grass);
    EXPECT(stats.recovered_early > 0 && count_events(grass, SWARD_STATE_EVENT_RECOVERED) == stats.recovered_early);
    EXPECT(stats.memory_bytes < 110000 && stats.lasting_bytes == 0);
    sward_grass_free(grass);
}

static void ask(void) {
    SwardGrass *grass = grow("[[layer]]\ndensity = 1\nmax_distance = 40");
    SwardStroke cut = dab(4, 2, SWARD_EFFECT_CUT);
    SwardRemoved removed;
    TRY(sward_grass_apply_without_blocking(grass, &cut, &removed));
    EXPECT(removed.blades == 0 && removed.uncounted_area > 9);

    double points[] = {4, 4, 500, 4};
    SwardReading readings[2];
    EXPECT(sward_grass_probe(grass, points, 2, NULL) == SWARD_STATUS_INVALID);
    TRY(sward_grass_probe(grass, points, 2, readings));
    EXPECT(readings[0].condition.cut == 1 && !readings[1].is_height_known);
    for (int i = 0; i < 1000 && !readings[1].is_height_known; i++) {
        TRY(sward_grass_advance(grass, 0));
        TRY(sward_grass_probe(grass, points, 2, readings));
    }
    EXPECT(readings[0].standing_height == 0 && readings[1].standing_height > 0.1f);

    SwardView view = {{0, 2, 0}, {0, 2, 0}, {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, -1, 0, 0, 0.1f, 0}};
    float near, far;
    TRY(sward_grass_load(grass, &view, 1));
    TRY(sward_grass_widening(grass, 0, 0, 1, &near));
    TRY(sward_grass_widening(grass, 0, 0, 40, &far));
    EXPECT(near == 1 && far > 1.5f && sward_grass_widening(grass, 0, 1, 1, &near) == SWARD_STATUS_INVALID);
    sward_grass_free(grass);
}

int main(int count, char **arguments) {
    EXPECT(count == 2);
    replicate();
    notice_a_gap();
    save(arguments[1]);
    keep_to_limits();
    ask();
    return 0;
}
