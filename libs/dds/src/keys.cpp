#include <memory>

#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/pkcs7.h>
#include <openssl/rand.h>
#include <openssl/x509v3.h>

#include <tactus/dds/keys.hpp>
#include <tactus/error.hpp>
#include <tactus/text/decode.hpp>

namespace tactus::dds {
namespace {

constexpr const char* holder = "Tactus host";

constexpr const char* governance_text = R"(<?xml version="1.0" encoding="UTF-8"?>
<dds><domain_access_rules><domain_rule>
<domains><id_range><min>0</min><max>230</max></id_range></domains>
<allow_unauthenticated_participants>false</allow_unauthenticated_participants>
<enable_join_access_control>true</enable_join_access_control>
<discovery_protection_kind>ENCRYPT</discovery_protection_kind>
<liveliness_protection_kind>ENCRYPT</liveliness_protection_kind>
<rtps_protection_kind>NONE</rtps_protection_kind>
<topic_access_rules>{}{}</topic_access_rules>
</domain_rule></domain_access_rules></dds>
)";

constexpr const char* topic_rule = R"(
<topic_rule><topic_expression>{}*</topic_expression>
<enable_discovery_protection>true</enable_discovery_protection>
<enable_liveliness_protection>true</enable_liveliness_protection>
<enable_read_access_control>true</enable_read_access_control>
<enable_write_access_control>true</enable_write_access_control>
<metadata_protection_kind>{}</metadata_protection_kind>
<data_protection_kind>NONE</data_protection_kind></topic_rule>)";

// Valid from 1970 on, like the certificates: a vehicle's PC may start with no idea of the date.
constexpr const char* permissions_text = R"(<?xml version="1.0" encoding="UTF-8"?>
<dds><permissions><grant name="site"><subject_name>CN={}</subject_name>
<validity><not_before>1970-01-01T00:00:00</not_before><not_after>2099-01-01T00:00:00</not_after></validity>
<allow_rule><domains><id_range><min>0</min><max>230</max></id_range></domains>
<publish><topics><topic>*</topic></topics></publish>
<subscribe><topics><topic>*</topic></topics></subscribe></allow_rule>
<default>DENY</default></grant></permissions></dds>
)";

void require(bool succeeded) {
  if (succeeded) return;
  const char* cause = ERR_reason_error_string(ERR_get_error());
  throw Error(fmt::format("cannot make keys: {}", cause != nullptr ? cause : "OpenSSL failed"));
}

template <class T, class Result>
auto owned(T* object, Result (*free)(T*)) {
  require(object != nullptr);
  return std::unique_ptr<T, Result (*)(T*)>{object, free};
}

template <class Write>
std::string written_by(Write write) {
  const auto out = owned(BIO_new(BIO_s_mem()), BIO_free);
  require(write(out.get()) == 1);
  BUF_MEM* memory = nullptr;
  BIO_get_mem_ptr(out.get(), &memory);
  return {memory->data, memory->length};
}

struct Identity {
  /// With no issuer, it is an authority.
  Identity(const std::string& name, const Identity* issuer) {
    X509* card = certificate.get();
    const Identity& signer = issuer != nullptr ? *issuer : *this;
    const auto role =
        owned(X509V3_EXT_conf_nid(nullptr, nullptr, NID_basic_constraints,
                                  issuer != nullptr ? "CA:FALSE" : "critical,CA:TRUE"),
              X509_EXTENSION_free);
    require(X509_set_version(card, X509_VERSION_3) == 1 &&
            ASN1_INTEGER_set(X509_get_serialNumber(card), issuer != nullptr ? 2 : 1) == 1 &&
            ASN1_TIME_set_string_X509(X509_getm_notBefore(card), "19700101000000Z") == 1 &&
            ASN1_TIME_set_string_X509(X509_getm_notAfter(card), "20990101000000Z") == 1 &&
            X509_NAME_add_entry_by_txt(X509_get_subject_name(card), "CN", MBSTRING_ASC,
                                       reinterpret_cast<const unsigned char*>(name.c_str()), -1, -1,
                                       0) == 1 &&
            X509_set_issuer_name(card, X509_get_subject_name(signer.certificate.get())) == 1 &&
            X509_set_pubkey(card, key.get()) == 1 && X509_add_ext(card, role.get(), -1) == 1 &&
            X509_sign(card, signer.key.get(), EVP_sha256()) > 0);
  }

  std::string certificate_text() const {
    return written_by([this](BIO* out) { return PEM_write_bio_X509(out, certificate.get()); });
  }

  std::string key_text() const {
    return written_by([this](BIO* out) {
      return PEM_write_bio_PrivateKey(out, key.get(), nullptr, nullptr, 0, nullptr, nullptr);
    });
  }

  std::string sign(const std::string& document) const {
    constexpr int flags = PKCS7_DETACHED | PKCS7_STREAM | PKCS7_TEXT;
    const auto in = owned(BIO_new_mem_buf(document.c_str(), -1), BIO_free);
    const auto signature =
        owned(PKCS7_sign(certificate.get(), key.get(), nullptr, in.get(), flags), PKCS7_free);
    return written_by(
        [&](BIO* out) { return SMIME_write_PKCS7(out, signature.get(), in.get(), flags); });
  }

  std::unique_ptr<EVP_PKEY, void (*)(EVP_PKEY*)> key =
      owned(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"), EVP_PKEY_free);
  std::unique_ptr<X509, void (*)(X509*)> certificate = owned(X509_new(), X509_free);
};

}  // namespace

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Keys, authority, certificate, private_key, governance,
                                   permissions)

Keys Keys::make() {
  const Identity site{"Tactus site", nullptr};
  const Identity host{holder, &site};
  return {site.certificate_text(), host.certificate_text(), host.key_text(),
          site.sign(fmt::format(governance_text, fmt::format(topic_rule, plain_topics, "NONE"),
                                fmt::format(topic_rule, "", "ENCRYPT"))),
          site.sign(fmt::format(permissions_text, holder))};
}

Keys Keys::read(const std::filesystem::path& file) {
  namespace fs = std::filesystem;
  std::error_code absent;
  const fs::file_status status = fs::status(file, absent);
  if (!fs::exists(status)) {
    throw Error("there are no keys at " + file.string() +
                "; make them once with 'tactus keys', and copy that file to each machine");
  }
  if ((status.permissions() & fs::perms::others_read) != fs::perms::none) {
    throw Error(fmt::format("{0}: any user may read these keys; run chmod 600 {0}", file.string()));
  }
  constexpr std::size_t most_bytes = std::size_t{1} << 20;
  try {
    return nlohmann::json::parse(text::read_text_file(file, most_bytes)).get<Keys>();
  } catch (const nlohmann::json::exception&) {
    throw Error(file.string() + ": this is no whole file from 'tactus keys'; copy it again");
  }
}

std::filesystem::path Keys::default_file() {
  const auto folder = [](const char* variable) -> std::filesystem::path {
    const char* value = std::getenv(variable);
    return value != nullptr ? value : "";
  };
  const std::filesystem::path configuration = folder("XDG_CONFIG_HOME");
  return (configuration.empty() ? folder("HOME") / ".config" : configuration) / "tactus/site.keys";
}

std::string Keys::text() const { return nlohmann::json(*this).dump(2) + '\n'; }

}  // namespace tactus::dds
