import { countBefore } from "./sorted.ts";

// The runtime's collation sorts Chinese characters by their usual reading, so one character for each syllable does the
// work of a dictionary. A runtime without that collation gives no readings.

/** The first character of each syllable, in the collation's order. */
const FIRSTS = `
吖a 哎ai 安an 肮ang 凹ao 丷ba 挀bai 扳ban 邦bang 勹bao 卑bei 奔ben 伻beng 屄bi
边bian 标biao 憋bie 汃bin 冫bing 癶bo 峬bu 嚓ca 偲cai 参can 仓cang 撡cao 冊ce
嵾cen 噌ceng 叉cha 芆chai 辿chan 伥chang 抄chao 车che 抻chen 阷cheng 吃chi 充chong
抽chou 出chu 揣chuai 巛chuan 刅chuang 吹chui 旾chun 逴chuo 呲ci 匆cong 凑cou 粗cu
汆cuan 崔cui 邨cun 搓cuo 咑da 呆dai 丹dan 当dang 刀dao 嘚de 扥den 灯deng 氐di
嗲dia 敁dian 刁diao 爹die 丁ding 丟diu 东dong 吺dou 厾du 偳duan 垖dui 吨dun 多duo
妸e 诶ei 奀en 鞥eng 儿er 发fa 帆fan 匚fang 飞fei 分fen 丰feng 仏fo 紑fou 夫fu
旮ga 侅gai 甘gan 冈gang 皋gao 戈ge 给gei 根gen 刯geng 工gong 勾gou 估gu 瓜gua
乖guai 关guan 光guang 归gui 丨gun 呙guo 哈ha 咍hai 佄han 夯hang 茠hao 诃he 黒hei
拫hen 亨heng 叿hong 齁hou 乎hu 花hua 怀huai 欢huan 巟huang 灰hui 昏hun 吙huo 讥ji
加jia 戋jian 江jiang 艽jiao 阶jie 巾jin 坕jing 冂jiong 丩jiu 凥ju 姢juan 噘jue
军jun 咔ka 开kai 刊kan 忼kang 尻kao 匼ke 剋kei 肎ken 劥keng 空kong 抠kou 刳ku
夸kua 蒯kuai 宽kuan 匡kuang 亏kui 坤kun 扩kuo 垃la 来lai 兰lan 啷lang 捞lao 仂le
雷lei 塄leng 哩li 俩lia 奁lian 良liang 撩liao 毟lie 拎lin 伶ling 溜liu 龙long
瞜lou 噜lu 驴lü 娈luan 掠lüe 抡lun 啰luo 呣m 妈ma 埋mai 嫚man 牤mang 猫mao 嚒me
坆mei 椚men 擝meng 咪mi 宀mian 喵miao 吀mie 民min 名ming 谬miu 摸mo 哞mou 毪mu
拏na 腉nai 囡nan 囔nang 孬nao 疒ne 娞nei 恁nen 能neng 嗯ng 妮ni 拈nian 娘niang
鸟niao 捏nie 囜nin 宁ning 妞niu 农nong 羺nou 奴nu 女nü 奻nuan 疟nüe 挪nuo 噢o
讴ou 妑pa 拍pai 眅pan 乓pang 抛pao 呸pei 喷pen 匉peng 丕pi 囨pian 剽piao 氕pie
姘pin 乒ping 钋po 剖pou 仆pu 七qi 掐qia 千qian 呛qiang 悄qiao 苆qie 亲qin 靑qing
卭qiong 丘qiu 区qu 奍quan 炔que 夋qun 呥ran 穣rang 娆rao 惹re 人ren 扔reng 日ri
戎rong 禸rou 邚ru 堧ruan 桵rui 闰run 捼ruo 仨sa 毢sai 三san 桒sang 掻sao 閪se
森sen 僧seng 杀sha 筛shai 山shan 伤shang 弰shao 奢she 申shen 升sheng 尸shi 収shou
书shu 刷shua 衰shuai 闩shuan 双shuang 脽shui 吮shun 说shuo 厶si 忪song 凁sou 苏su
狻suan 夊sui 孙sun 唆suo 他ta 囼tai 坍tan 汤tang 夲tao 忑te 熥teng 剔ti 天tian
旫tiao 帖tie 厅ting 炵tong 偷tou 凸tu 湍tuan 推tui 吞tun 乇tuo 屲wa 歪wai 弯wan
尢wang 危wei 昷wen 翁weng 挝wo 乌wu 夕xi 呷xia 仙xian 乡xiang 灱xiao 些xie 心xin
星xing 凶xiong 休xiu 吁xu 吅xuan 疶xue 坃xun 丫ya 恹yan 央yang 幺yao 倻ye 一yi
囙yin 应ying 哟yo 佣yong 优you 込yu 囦yuan 曰yue 晕yun 帀za 災zai 兂zan 匨zang
傮zao 则ze 贼zei 怎zen 囎zeng 扎zha 夈zhai 枬zhan 张zhang 佋zhao 蜇zhe 贞zhen
凧zheng 之zhi 中zhong 州zhou 朱zhu 抓zhua 跩zhuai 专zhuan 妆zhuang 隹zhui 宒zhun
拙zhuo 孜zi 宗zong 邹zou 租zu 钻zuan 厜zui 尊zun 嘬zuo`;
/** Characters with no known reading sort after this one. */
const LAST = "咗";

/** Readings that a character has in names or in common words, beside the one that it is sorted by. */
const OTHERS = `
曾zeng 单shan 單shan 解xie 仇qiu 区ou 區ou 查zha 朴piao 乐yue 樂yue 翟zhai 覃qin 缪miao 繆miao 盖ge 蓋ge 尉yu 卜bu 薄bo
柏bo 秘bi 种chong 種chong 重chong 召shao 折she 隗wei 郗chi 郄xi 员yun 繁po 都du 乜nie 俟qi 万mo 长chang 長chang 沈shen
沈chen 谌shen 牟mu 於yu 晟sheng 茜xi 茜qian 靓liang 隽jun 珲hui 玟min 蔚yu 朝zhao 行hang 藏zang 曝bao 莘xin 莘shen 拓tuo
地di 调tiao 弹tan 佛fo 会kuai 传zhuan 率shuai 厦xia 什shi 似si 还huan 番pan 莞wan 镐hao 仔zai 谁shei 嗨hei`;

function pairsOf(table: string): { character: string; syllable: string }[] {
  return table
    .trim()
    .split(/\s+/)
    .map((pair) => ({ character: pair.slice(0, 1), syllable: pair.slice(1) }));
}

/** People type 吕 as Lu or Lv, and passports have Lyu. */
function typedAs(syllable: string): string[] {
  return syllable.includes("ü") ? ["u", "v", "yu"].map((letters) => syllable.replace("ü", letters)) : [syllable];
}

/** Gives the readings of a Chinese character in plain letters, without tones. It remembers those that it has given. */
export function pinyinReader(): (character: string) => readonly string[] {
  const collator = new Intl.Collator("zh-u-co-pinyin");
  const isSorted = collator.resolvedOptions().locale.startsWith("zh");
  const [firsts, others] = [isSorted ? pairsOf(FIRSTS) : [], pairsOf(OTHERS)];
  const known = new Map<string, string[]>();
  const usual = (character: string): string[] => {
    if (collator.compare(character, LAST) > 0) return [];
    const passed = countBefore(firsts, (first) => collator.compare(first.character, character) <= 0);
    const syllable = firsts[passed - 1]?.syllable;
    return syllable === undefined ? [] : typedAs(syllable);
  };
  return (character) => {
    let readings = known.get(character);
    if (!readings) {
      const more = others.filter((it) => it.character === character).map(({ syllable }) => syllable);
      known.set(character, (readings = [...new Set([...usual(character), ...more])]));
    }
    return readings;
  };
}
