#include "audiofile/tags/names.h"

#include "audiofile/bytes.h"

#include <strings.h>

/* Where a name stands twice, the first row is the one that we write. \251 is MP4's copyright
 * sign. */
static const char *const names[][SCHEME_COUNT] = {
    {"TITLE", "TIT2", NULL, NULL, "\251nam", "INAM", "NAME", "title"},
    {"ARTIST", "TPE1", NULL, NULL, "\251ART", "IART", "AUTH", "artist"},
    {"ALBUM", "TALB", NULL, NULL, "\251alb", "IPRD", NULL, "album"},
    {"DATE", "TDRC", NULL, "Year", "\251day", "ICRD", NULL, "recorded date"},
    {"DATE", NULL, NULL, NULL, NULL, NULL, NULL, "year"},
    {"GENRE", "TCON", NULL, NULL, "\251gen", "IGNR", NULL, "genre"},
    {"COMMENT", "COMM", NULL, NULL, "\251cmt", "ICMT", "ANNO", "comments"},
    {"COPYRIGHT", "TCOP", NULL, NULL, "cprt", "ICOP", "(c) ", "copyright"},
    {"TRACKNUMBER", "TRCK", NULL, "Track", "trkn", "ITRK", NULL, "track number"},
    {"TRACKNUMBER", NULL, NULL, NULL, NULL, "IPRT", NULL, "track"},
    {"DISCNUMBER", "TPOS", NULL, "Disc", "disk"},
    {"ALBUMARTIST", "TPE2", NULL, "Album Artist", "aART"},
    {"COMPOSER", "TCOM", NULL, NULL, "\251wrt", "IMUS", NULL, "composer"},
    {"LYRICIST", "TEXT", NULL, NULL, NULL, NULL, NULL, "lyricist"},
    {"WRITER", NULL, "Writer", NULL, NULL, "IWRI"},
    {"CONDUCTOR", "TPE3"},
    {"REMIXER", "TPE4", NULL, "MixArtist"},
    {"GROUPING", "TIT1", NULL, NULL, "\251grp"},
    {"GROUPING", "GRP1"},
    {"SUBTITLE", "TIT3"},
    {"DISCSUBTITLE", "TSST"},
    {"LYRICS", "USLT", NULL, NULL, "\251lyr"},
    {"LABEL", "TPUB"},
    {"ISRC", "TSRC"},
    {"BPM", "TBPM", NULL, NULL, "tmpo", NULL, NULL, "tempo"},
    {"KEY", "TKEY", "initialkey", NULL, NULL, NULL, NULL, "key signature"},
    {"LANGUAGE", "TLAN", NULL, NULL, NULL, "ILNG"},
    {"MEDIA", "TMED", NULL, NULL, NULL, "IMED"},
    {"MOOD", "TMOO"},
    {"COMPILATION", "TCMP", NULL, NULL, "cpil"},
    {"RELEASEDATE", "TDRL"},
    {"ORIGINALDATE", "TDOR"},
    {"ORIGINALALBUM", "TOAL"},
    {"ORIGINALARTIST", "TOPE", NULL, "Original Artist"},
    {"ORIGINALFILENAME", "TOFN"},
    {"TITLESORT", "TSOT", NULL, NULL, "sonm"},
    {"ARTISTSORT", "TSOP", NULL, NULL, "soar"},
    {"ALBUMSORT", "TSOA", NULL, NULL, "soal"},
    {"ALBUMARTISTSORT", "TSO2", NULL, NULL, "soaa"},
    {"COMPOSERSORT", "TSOC", NULL, NULL, "soco"},
    {"WORK", NULL, NULL, NULL, "\251wrk"},
    {"MOVEMENTNAME", "MVNM", NULL, NULL, "\251mvn"},
    {"MOVEMENT", "MVIN", NULL, NULL, "\251mvi"},
    {"MOVEMENTTOTAL", NULL, NULL, NULL, "\251mvc"},
    {"SHOWMOVEMENT", NULL, NULL, NULL, "shwm"},
    {"DIRECTOR", NULL, NULL, NULL, "\251dir"},
    {"DESCRIPTION", NULL, NULL, NULL, "desc"},
    {"SHOW", NULL, NULL, NULL, "tvsh"},
    {"SHOWSORT", NULL, NULL, NULL, "sosn"},
    {"PODCAST", NULL, NULL, NULL, "pcst"},
    {"PODCASTURL", NULL, NULL, NULL, "purl"},
    {"GAPLESS", NULL, NULL, NULL, "pgap"},
    {"LICENSE", "WCOP"},
    {"WEBSITE", "WOAR", NULL, "Weblink"},
    {"ENCODERSETTINGS", "TSSE"},
    {"ENCODER", NULL, NULL, NULL, NULL, "ISFT", NULL, "encoding application"},
    {"ENCODEDBY", "TENC", NULL, NULL, "\251too", "ITCH"},
    {"ENCODEDBY", NULL, NULL, NULL, NULL, "IENC"},
    {"ENGINEER", NULL, NULL, NULL, NULL, "IENG"},
    {"PRODUCER", NULL, NULL, NULL, NULL, "IPRO"},
    {"KEYWORDS", NULL, NULL, NULL, NULL, "IKEY"},
    {"SUBJECT", NULL, NULL, NULL, NULL, "ISBJ"},
    {"SOURCE", NULL, NULL, NULL, NULL, "ISRC"},
    {"RELEASECOUNTRY", NULL, "MusicBrainz Album Release Country", NULL, NULL, "ICNT"},
    {"RELEASESTATUS", NULL, "MusicBrainz Album Status", "MUSICBRAINZ_ALBUMSTATUS"},
    {"RELEASETYPE", NULL, "MusicBrainz Album Type", "MUSICBRAINZ_ALBUMTYPE"},
    {"MUSICBRAINZ_TRACKID", NULL, "MusicBrainz Track Id"},
    {"MUSICBRAINZ_RELEASETRACKID", NULL, "MusicBrainz Release Track Id"},
    {"MUSICBRAINZ_ALBUMID", NULL, "MusicBrainz Album Id"},
    {"MUSICBRAINZ_ARTISTID", NULL, "MusicBrainz Artist Id"},
    {"MUSICBRAINZ_ALBUMARTISTID", NULL, "MusicBrainz Album Artist Id"},
    {"MUSICBRAINZ_RELEASEGROUPID", NULL, "MusicBrainz Release Group Id"},
    {"MUSICBRAINZ_ORIGINALALBUMID", NULL, "MusicBrainz Original Album Id"},
    {"MUSICBRAINZ_ORIGINALARTISTID", NULL, "MusicBrainz Original Artist Id"},
    {"MUSICBRAINZ_WORKID", NULL, "MusicBrainz Work Id"},
    {"MUSICBRAINZ_DISCID", NULL, "MusicBrainz Disc Id"},
    {"MUSICBRAINZ_TRMID", NULL, "MusicBrainz TRM Id"},
    {"MUSICIP_PUID", NULL, "MusicIP PUID"},
    {"ACOUSTID_ID", NULL, "Acoustid Id"},
    {"ACOUSTID_FINGERPRINT", NULL, "Acoustid Fingerprint"},
};

const char *tag_translate(const char *name, tag_scheme from, tag_scheme to)
{
    for (size_t i = 0; i < LENGTH(names); i++) {
        if (names[i][from] && strcasecmp(names[i][from], name) == 0) {
            return names[i][to];
        }
    }
    return NULL;
}

void tag_make_key(char *name)
{
    for (; *name; name++) {
        if ((uint8_t)*name < ' ' || *name == '=') {
            *name = '_';
        } else if (*name >= 'a' && *name <= 'z') {
            *name = (char)(*name - 'a' + 'A');
        }
    }
}

const char *tag_total_key(const char *key)
{
    static const char *const pairs[][2] = {
        {"TRACKNUMBER", "TRACKTOTAL"}, {"DISCNUMBER", "DISCTOTAL"}, {"MOVEMENT", "MOVEMENTTOTAL"}};
    for (size_t i = 0; i < LENGTH(pairs); i++) {
        if (strcasecmp(key, pairs[i][0]) == 0) {
            return pairs[i][1];
        }
    }
    return NULL;
}

const char *tag_genre(unsigned long number)
{
    /* ID3v1 has the first 80, and Winamp added the rest. */
    const char *name =
        "Blues\0Classic Rock\0Country\0Dance\0Disco\0Funk\0Grunge\0Hip-Hop\0Jazz\0Metal\0New "
        "Age\0Oldies\0"
        "Other\0Pop\0R&B\0Rap\0Reggae\0Rock\0Techno\0Industrial\0Alternative\0Ska\0Death "
        "Metal\0Pranks\0"
        "Soundtrack\0Euro-Techno\0Ambient\0Trip-Hop\0Vocal\0Jazz+Funk\0Fusion\0Trance\0Classical\0"
        "Instrumental\0Acid\0House\0Game\0Sound Clip\0Gospel\0Noise\0Alternative "
        "Rock\0Bass\0Soul\0Punk\0"
        "Space\0Meditative\0Instrumental Pop\0Instrumental Rock\0Ethnic\0Gothic\0Darkwave\0"
        "Techno-Industrial\0Electronic\0Pop-Folk\0Eurodance\0Dream\0Southern "
        "Rock\0Comedy\0Cult\0Gangsta\0"
        "Top 40\0Christian Rap\0Pop/Funk\0Jungle\0Native American\0Cabaret\0New "
        "Wave\0Psychedelic\0Rave\0"
        "Showtunes\0Trailer\0Lo-Fi\0Tribal\0Acid Punk\0Acid Jazz\0Polka\0Retro\0Musical\0Rock & "
        "Roll\0"
        "Hard Rock\0Folk\0Folk-Rock\0National Folk\0Swing\0Fast "
        "Fusion\0Bebop\0Latin\0Revival\0Celtic\0"
        "Bluegrass\0Avantgarde\0Gothic Rock\0Progressive Rock\0Psychedelic Rock\0Symphonic Rock\0"
        "Slow Rock\0Big Band\0Chorus\0Easy Listening\0Acoustic\0Humour\0Speech\0Chanson\0Opera\0"
        "Chamber Music\0Sonata\0Symphony\0Booty Bass\0Primus\0Porn Groove\0Satire\0Slow "
        "Jam\0Club\0Tango\0"
        "Samba\0Folklore\0Ballad\0Power Ballad\0Rhythmic Soul\0Freestyle\0Duet\0Punk Rock\0Drum "
        "Solo\0"
        "A Cappella\0Euro-House\0Dance Hall\0Goa\0Drum & "
        "Bass\0Club-House\0Hardcore\0Terror\0Indie\0"
        "BritPop\0Afro-Punk\0Polsk Punk\0Beat\0Christian Gangsta Rap\0Heavy Metal\0Black Metal\0"
        "Crossover\0Contemporary Christian\0Christian Rock\0Merengue\0Salsa\0Thrash "
        "Metal\0Anime\0JPop\0"
        "Synthpop\0Abstract\0Art Rock\0Baroque\0Bhangra\0Big "
        "Beat\0Breakbeat\0Chillout\0Downtempo\0Dub\0"
        "EBM\0Eclectic\0Electro\0Electroclash\0Emo\0Experimental\0Garage\0Global\0IDM\0Illbient\0"
        "Industro-Goth\0Jam Band\0Krautrock\0Leftfield\0Lounge\0Math Rock\0New "
        "Romantic\0Nu-Breakz\0"
        "Post-Punk\0Post-Rock\0Psytrance\0Shoegaze\0Space Rock\0Trop Rock\0World "
        "Music\0Neoclassical\0"
        "Audiobook\0Audio Theatre\0Neue Deutsche Welle\0Podcast\0Indie Rock\0G-Funk\0Dubstep\0"
        "Garage Rock\0Psybient\0";
    for (; *name && number > 0; number--) {
        name += strlen(name) + 1;
    }
    return *name ? name : NULL;
}
