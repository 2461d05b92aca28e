// Collections. Part of circpm.hpp. SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef CIRCPM_COLLECTION_HPP
#define CIRCPM_COLLECTION_HPP

#include "core.hpp"

namespace circpm {

class Collection {
public:
    explicit Collection(CollectionKind kind, const Options &options = {})
        : interrupt_(options.interrupt_), handle_(detail::value<circpm_collection *>([&](auto out) {
              return circpm_collection_new(uint32_t(kind), options.get(), out);
          })) {}

    Fragment add(std::string_view letters) { return added(circpm_collection_add, letters.data(), letters.size()); }
    // The letters must outlive the collection.
    Fragment add_borrowed(std::string_view letters) {
        return added(circpm_collection_add_borrowed, letters.data(), letters.size());
    }
    template <class String, std::enable_if_t<std::is_same_v<String, std::string>, int> = 0>
    Fragment add_borrowed(String &&temporary) = delete;
    // The bytes must outlive the collection. The code of a .2bit file is "TCAG".
    Fragment add_borrowed_packed(const uint8_t *bytes, size_t size, size_t len, std::string_view code) {
        return added(circpm_collection_add_borrowed_packed, bytes, size, len, code.data(), code.size());
    }
    Fragment add_wide(const std::vector<uint32_t> &letters) {
        return added(circpm_collection_add_wide, letters.data(), letters.size());
    }
    Fragment add_program(const std::vector<Rule> &rules) {
        return added(circpm_collection_add_program, rules.data(), rules.size());
    }
    Fragment concat(const Fragment &left, const Fragment &right) {
        return added(circpm_collection_concat, &left, &right);
    }

    template <class Callback>
    bool find_starts(const Fragment &pattern, const Fragment &text, Metric metric, size_t k, Callback report) const {
        return detail::completed(circpm_collection_find_starts(get(), &pattern, &text, uint32_t(metric), k,
                                                               detail::trampoline<StartRange, Callback>, &report));
    }
    std::optional<uint64_t> any(const Fragment &pattern, const Fragment &text, Metric metric, size_t k) const {
        return detail::maybe<uint64_t>(
            [&](auto out) { return circpm_collection_find_any(get(), &pattern, &text, uint32_t(metric), k, out); });
    }
    uint64_t count(const Fragment &pattern, const Fragment &text, Metric metric, size_t k) const {
        return detail::value<uint64_t>(
            [&](auto out) { return circpm_collection_count(get(), &pattern, &text, uint32_t(metric), k, out); });
    }

    const circpm_collection *get() const noexcept { return handle_.get(); }

private:
    template <class Add, class... Arguments> Fragment added(Add call, Arguments... arguments) {
        return detail::value<Fragment>([&](auto out) { return call(handle_.get(), arguments..., out); });
    }

    std::shared_ptr<void> interrupt_;
    detail::Handle<circpm_collection, circpm_collection_free> handle_;
};

} // namespace circpm

#endif
